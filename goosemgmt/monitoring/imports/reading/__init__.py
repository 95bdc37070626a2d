"""Reading the rows of a sheet by its mapping. Start at `table_reader`."""
