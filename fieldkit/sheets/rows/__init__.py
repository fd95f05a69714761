"""Turns the rows below the header into the text of records."""
