"""A sigma-point Kalman filter and smoother, batched over parameter sets, for any model.

`gaussian` passes normal distributions through a function; `filter` and `smoother` build on it.
"""

from modelling.kalman.filter import Filtered, FilterStep, run_filter
from modelling.kalman.gaussian import Gaussian
from modelling.kalman.smoother import smooth

__all__ = ["FilterStep", "Filtered", "Gaussian", "run_filter", "smooth"]
