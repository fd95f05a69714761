"""Tendons, jacks and pulls, and the checks on them."""
