"""Step 4, the fit: the posterior of the model given the data, and projections from it.

- `posterior`: `fit_model`, which calls the next five modules.
- `impossible_data`: refuses data that no population could give.
- `likelihood`: lays the model out for the Kalman filter.
- `search`, `rivals`, `sampling`: find the mode, weigh the rival models, and draw parameters.
- `estimates`, `demography`: the population through time, its parameters and its rates.
- `projection`: runs the draws forward under a regulation or a quota.
- `warnings`: what is missing from a fit, or suspect in it.
"""
