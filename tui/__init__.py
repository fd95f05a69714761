"""Everything a terminal shows: the `fieldkit` command and the Textual app."""
