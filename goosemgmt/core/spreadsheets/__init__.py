"""Spreadsheets and delimited text, read as cells of text and written back. It knows no geese."""
