"""What a page shows, said once for both the screen and the workbook."""
