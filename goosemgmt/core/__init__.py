"""What every subject shares: figures, charts, forms, spreadsheets, signals and commands."""
