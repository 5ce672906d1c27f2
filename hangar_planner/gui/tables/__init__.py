"""The workbook's sheets as editable tables."""
