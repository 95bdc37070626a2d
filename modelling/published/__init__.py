"""Step 5, the published methods that this field manages by, one module to a paper.

The advice uses them as cross-checks. Rates and shares are fractions. `Numbers` are floats, or
arrays that broadcast. An impossible input raises `ValueError`; a question that has no answer raises
`NoAnswer`.

- `rockwell`: a matrix of ages, and the change that gives a chosen growth.
- `cooke`: kill rates from bands and from harvests, and the harvest that is needed.
- `rockwell_ankney`: reaching a target with the same harvest each year.
- `francis`: what a bird shot in spring is worth in birds shot in autumn.
- `gauvin_reed`: a balance from spring to spring, and simulated futures.
- `gauthier_lebreton`, `linear_kalman`: growth by formula, by matrices and by a Kalman filter.
- `koons`: whether hunting can control a population that outgrows its hunters.
- `tables`, `reproduction`: the papers' data, and their results beside ours.
- `errors`: `NoAnswer`, and the checks of arguments.
"""

from modelling.published.errors import NoAnswer

__all__ = ["NoAnswer"]
