"""The screens for a structure in service."""
