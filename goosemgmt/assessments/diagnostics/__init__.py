"""Checks of an assessment, made after it is stored."""
