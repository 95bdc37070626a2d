"""Fitting the model to the data, and projecting the fitted population."""
