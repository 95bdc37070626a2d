"""A table in the shape that its owner keeps it: understood, previewed, then stored."""
