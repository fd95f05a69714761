"""Concrete strength at transfer."""
