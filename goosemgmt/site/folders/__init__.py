"""A whole population in and out: as a folder, as a zip of one, or as one workbook."""
