"""What a form needs of the project: what to offer, and what the typed text would become."""
