"""The way back from high precision, for numbers that a double can hold."""

import sys

from convlab.core.model.precise import Precise, context


def to_double(value: Precise) -> float:
    if value and not sys.float_info.min <= abs(value) <= sys.float_info.max:
        raise out_of_range(f"a coefficient of {context().nstr(value, 3)}")
    return float(value)


def out_of_range(what: str) -> ValueError:
    return ValueError(
        f"H(s) has {what}, beyond double precision; choose units that bring its poles and gain nearer to 1"
    )
