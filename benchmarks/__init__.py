"""Measurements of speed, memory and accuracy. docs/validation.md gives their results."""
