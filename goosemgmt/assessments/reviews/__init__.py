"""Looking into an assessment: why it changed, and what else could be done."""
