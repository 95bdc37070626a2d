"""Reviewing advice: why it changed (`bridges`), and what else could be done (`what_if`)."""
