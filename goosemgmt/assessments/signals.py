"""The signals that assessments send to later subjects."""

from goosemgmt.core.signals import Signal

assessment_stored = Signal()
"""Sent with the new `assessment`, inside the transaction that stores it."""
