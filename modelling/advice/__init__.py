"""From a fitted model to a decision: options, recommendation, quota and sliding scale."""
