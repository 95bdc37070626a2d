"""From data to a fitted model: observations, likelihood, fit, checks and hindcast."""
