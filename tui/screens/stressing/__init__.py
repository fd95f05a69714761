"""The screens for tendons and for the crew at the jack."""
