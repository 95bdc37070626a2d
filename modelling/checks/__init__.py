"""Checks of an assessment: the hindcast, diagnostics, and the evaluation of strategies."""
