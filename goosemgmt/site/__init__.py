"""What spans the subjects: the home page, population folders, reports, backups and the demo."""
