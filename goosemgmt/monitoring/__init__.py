"""The data that agencies collect."""
