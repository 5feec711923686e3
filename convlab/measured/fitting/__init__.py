"""Find the system behind a measured response, with no starting values."""

from convlab.measured.fitting.api import MAX_FIT_ORDER, MAX_FIT_SAMPLES, fit, fit_window
from convlab.measured.fitting.mode import Mode
from convlab.measured.fitting.result import Candidate, Fit

__all__ = ["MAX_FIT_ORDER", "MAX_FIT_SAMPLES", "Candidate", "Fit", "Mode", "fit", "fit_window"]
