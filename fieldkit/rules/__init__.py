"""Checks, verdicts, open items, and the limits and settings they are judged by."""
