"""Systems with delays, and responses that end, under the same recursion as any other system."""

from convlab.core.delays.integrand import integrand
from convlab.core.delays.split import split_delays

__all__ = ["integrand", "split_delays"]
