"""A sigma-point Kalman filter and smoother, batched over parameter sets. It knows no geese."""

from modelling.kalman.filter import Filtered, Step, run_filter
from modelling.kalman.gaussian import Gaussian
from modelling.kalman.smoother import smooth

__all__ = ["Filtered", "Gaussian", "Step", "run_filter", "smooth"]
