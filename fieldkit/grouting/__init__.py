"""Grout mixes, batches and ducts."""
