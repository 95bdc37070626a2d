"""Stored advice holds facts. They are put into words here, when shown."""
