"""Turns a CSV file or a spreadsheet into a grid of cells."""
