"""The screens for a member and its chain."""
