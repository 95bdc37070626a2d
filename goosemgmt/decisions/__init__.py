"""Putting advice forward, deciding on it, and what follows from a decision."""
