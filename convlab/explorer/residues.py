"""Between a system's terms and its poles and zeros, quickly enough to follow a drag."""

import cmath
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from convlab.core.model.system import System, has_delay
from convlab.core.model.term import pole_and_weight, sample_term, term_from
from convlab.core.transfer import MAX_DEGREE
from convlab.core.transfer.expansion import pole_weights
from convlab.core.transfer.sources import convert_zpk
from convlab.explorer.delays import lasting_part
from convlab.explorer.roots import MAX_ORDER, SAME_PLACE, Factored, PoleOrZero

# Terms that are this many times the size of their sum have lost half of its digits.
HEAVY_CANCELLATION = 1e7
# A coefficient this small, against the numbers that were added to make it, is rounding.
ROUNDING_SHARE = 1e-14
# Zeros count as one repeated zero if that changes their polynomial by no more than this.
CLUSTER_TOLERANCE = 1e-11
_PROBES = np.concatenate([np.geomspace(1e-9, 1e-2, 15), np.linspace(0.02, 1, 50)])


def system_of(product: Factored, span: float) -> System:
    """The partial fractions. Crowded poles, whose terms would cancel within `span`, take high precision."""
    weights = [(root.place, _weights(product, root)) for root in product.roots if not root.is_zero]
    poles, zeros = product.poles, product.zeros
    if all(cmath.isfinite(weight) for _, found in weights for weight in found):
        terms = [term_from(pole, power, c) for pole, found in weights for power, c in enumerate(found) if c]
        system = System(terms, product.gain if len(zeros) == len(poles) else 0.0)
        if cancellation(system, span) < HEAVY_CANCELLATION or len(poles) > MAX_DEGREE:
            return system
    return convert_zpk(zeros, poles, product.gain).system


def _weights(product: Factored, root: PoleOrZero) -> list[complex]:
    """The c_k in Re Σ c_k·t^k·e^(pole·t)."""
    pole, count = root.place, root.multiplicity
    to_zeros = [pole - zero for zero in product.zeros]
    to_poles = [pole - other for other in product.poles if other != pole]
    weights = pole_weights(_taylor(complex(product.gain), to_zeros, count), to_poles)
    # The same sums with nothing cancelling show which parts of a weight are only rounding.
    sizes = pole_weights(
        _taylor(abs(product.gain), [abs(gap) for gap in to_zeros], count), [-abs(gap) for gap in to_poles]
    )

    def cleaned(part: float, size: float) -> float:
        return 0.0 if abs(part) < ROUNDING_SHARE * abs(size) else part

    kept = [
        complex(cleaned(c.real, size), cleaned(c.imag, size)) for c, size in zip(weights, sizes, strict=True)
    ]
    return [2 * c if pole.imag else c.real for c in kept]


def _taylor(gain: complex, gaps: Sequence[complex], count: int) -> list[complex]:
    """The first coefficients of gain·Π(u + gap), lowest power of u first."""
    series = [gain, *[0.0] * (count - 1)]
    for gap in gaps:
        series = [c * gap + lower for c, lower in zip(series, [0.0, *series], strict=False)]
    return series


@lru_cache(maxsize=4)
@np.errstate(all="ignore")
def cancellation(system: System, span: float) -> float:
    """How many times larger the terms are than their sum, within `span`. Rounding grows by as much."""
    if has_delay(system):
        return max(cancellation(part, span) for _, part in system.parts)
    if len(system.terms) < 2:
        return 1.0
    terms = np.array([sample_term(term, span * _PROBES) for term in system.terms])
    terms = terms[:, np.isfinite(terms).all(axis=0)]
    apart, together = np.abs(terms).sum(axis=0).max(initial=0), np.abs(terms.sum(axis=0)).max(initial=0)
    return float(min(apart / together, 1 / np.finfo(float).eps)) if apart else 1.0


def poles_of(system: System) -> tuple[PoleOrZero, ...]:
    """In the order of the terms."""
    counts: dict[complex, int] = {}
    for term in lasting_part(system).terms:
        pole = pole_and_weight(term)[0]
        counts[pole] = max(counts.get(pole, 0), term.power + 1)
    return tuple(PoleOrZero(pole, count) for pole, count in counts.items())


@lru_cache(maxsize=4)
def product_of(system: System) -> Factored | None:
    """None if the system has too many poles, or a gain or a zero beyond floating point."""
    if len(system.poles) > MAX_ORDER:
        return None
    try:
        zeros, _, gain = system.to_zpk()
        return Factored(gain, (*poles_of(system), *_repeated_zeros(zeros.tolist())))
    except (ValueError, OverflowError):
        return None


def _repeated_zeros(zeros: list[complex]) -> list[PoleOrZero]:
    """Rounding in the terms scatters a repeated zero into a small ring. This gathers it again."""
    counts: Counter[complex] = Counter()
    while zeros:
        first = zeros[0]
        zeros.sort(key=lambda zero: abs(zero - first))
        size = next(size for size in range(len(zeros), 0, -1) if _is_one_zero(zeros[:size]))
        centre = sum(zeros[:size]) / size
        rounding = SAME_PLACE * abs(centre)
        counts[complex(*(part * (abs(part) > rounding) for part in (centre.real, centre.imag)))] += size
        del zeros[:size]
    return [PoleOrZero(place, count, is_zero=True) for place, count in counts.items() if place.imag >= 0]


def _is_one_zero(cluster: list[complex]) -> bool:
    centre = sum(cluster) / len(cluster)
    if max(abs(zero - centre) for zero in cluster) >= abs(centre):
        return len(set(cluster)) == 1
    return bool(np.abs(np.poly(np.array(cluster) / centre - 1)[1:]).max() <= CLUSTER_TOLERANCE)
