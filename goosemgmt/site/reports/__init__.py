"""An assessment's handouts: the PDF status report, the workbook, the charts and the archive."""
