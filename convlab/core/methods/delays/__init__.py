"""Systems with delays, and responses that end, under the same recursion as any other system."""

from convlab.core.methods.delays.integrand import integrand
from convlab.core.methods.delays.split import split_delays

__all__ = ["integrand", "split_delays"]
