"""Dividing a harvest among the hunts that a regulation opens."""

from collections.abc import Sequence

import numpy as np

from modelling.arrays import Array
from modelling.inputs import Hunt


def hunt_shares(hunts: Sequence[Hunt], taken: Array) -> Array:
    """Return the hunts' agreed shares, or with none agreed, their shares of `taken` (hunts, ...).

    A hunt that takes no birds has no share.
    """
    agreed = np.array([hunt.share or 0.0 for hunt in hunts]).reshape(-1, *[1] * (taken.ndim - 1))
    agreed = agreed * (taken > 0)
    weights = np.where(agreed.any(axis=0), agreed, taken)
    return np.asarray(weights / np.maximum(weights.sum(axis=0), 1e-300))


def cap_shares(shares: Array, reach: Array, birds: float) -> Array:
    """Return the shares of `birds`, once what is over a hunt's `reach` has passed to the others.

    If the hunts cannot take the total between them, each is short by the same share.
    """
    reach = reach * (shares > 0)
    if birds >= reach.sum() > 0:
        return np.asarray(reach / reach.sum())
    full = np.zeros(len(shares), dtype=bool)
    while (over := ~full & (shares * birds > reach)).any():
        full |= over
        rest = (1 - reach[full].sum() / birds) / shares[~full].sum()
        shares = np.where(full, reach / birds, shares * rest)
    return shares
