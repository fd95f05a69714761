"""Finds a grid's header, and what each column and each fact above it means."""
