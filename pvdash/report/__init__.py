"""The client report and the workbook."""
