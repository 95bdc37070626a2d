"""Band records (in `records/`), their analysis, and the pages of its estimates."""
