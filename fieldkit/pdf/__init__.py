"""Writes documents as PDF, from the same blocks as the screens and the workbook."""
