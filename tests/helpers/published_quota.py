"""The published harvest that the mid-continent example's quota is held against."""

PUBLISHED = 1.41e6
"""Rockwell & Ankney 2000: the yearly harvest that makes a like cut in the same seven years."""
TOLERANCE = 0.25
"""Their cut is deeper, and by a fixed number, so the two cannot be expected to be equal."""


def near_published(quota: float) -> bool:
    """Return whether a quota is within `TOLERANCE` of the published harvest.

    Ranges play no part: the advice's own spans a factor of eight, and would hold any figure.
    """
    return abs(quota / PUBLISHED - 1) <= TOLERANCE
