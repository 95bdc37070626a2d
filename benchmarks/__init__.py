"""Measurements of speed, memory and accuracy. See docs/explanation/validation.md."""
