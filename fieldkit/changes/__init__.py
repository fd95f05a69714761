"""Validating, saving and importing records."""
