"""The screens of the app, grouped by trade."""
