"""Fit a measured impulse response as a sum of terms, with no starting values."""

from convlab.measured.fitting.api import MAX_FIT_ORDER, MAX_FIT_SAMPLES, fit, fit_window
from convlab.measured.fitting.result import Fit

__all__ = ["MAX_FIT_ORDER", "MAX_FIT_SAMPLES", "Fit", "fit", "fit_window"]
