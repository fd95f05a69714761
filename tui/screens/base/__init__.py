"""The sorts of screen that all the others are built on: a page, a list, a form, and a wait."""
