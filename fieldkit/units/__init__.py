"""Typed text to numbers in base units, and back."""
