"""Loading and exporting a whole population: as a folder, a zip of one, or one workbook."""
