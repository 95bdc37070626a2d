"""Workbooks and delimited text, read as cells of text and written back. Start at `reading`."""
