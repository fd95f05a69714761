"""Judged records as rows and pages, for the app, the commands and the workbook alike."""
