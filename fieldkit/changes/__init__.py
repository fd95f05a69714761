"""A change on its way into the project: checked, given its ids, judged and stored."""
