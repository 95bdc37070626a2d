"""Population folders, in and out."""
