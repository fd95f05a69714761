"""Why an elongation is out. These are suggestions, and never change a verdict."""
