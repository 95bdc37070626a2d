"""Survival, kill rates and abundance, estimated from the bands that `records` selects."""
