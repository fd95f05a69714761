"""One append-only SQLite file for each project."""
