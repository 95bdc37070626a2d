"""Reviewing advice, adopting and publishing a decision, and each population's yearly calendar."""
