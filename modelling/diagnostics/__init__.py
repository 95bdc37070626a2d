"""Checks of an assessment: residuals, hindcasts, peels, sensitivity."""
