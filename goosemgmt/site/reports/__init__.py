"""What a manager hands round: the status report, its workbook and charts, and the archive."""
