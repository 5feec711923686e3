"""H(s) = k·Π(s − z)/Π(s − p), and the changes that the s-plane makes to it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import zip_longest

from convlab.core.support.checks import finite_number, whole_number
from convlab.core.support.limits import MAX_POWER

MAX_MULTIPLICITY = MAX_POWER + 1
# Finding the zeros of a larger system would hold up every frame.
MAX_ORDER = 48
# Places that differ by less than this share of their size differ by rounding alone.
SAME_PLACE = 1e-12


@dataclass(frozen=True)
class PoleOrZero:
    """A pole or a zero. One above the real axis stands for its mirror image too."""

    place: complex
    multiplicity: int = 1
    is_zero: bool = False

    def __post_init__(self) -> None:
        real, imaginary = (
            finite_number("a root's place", part) for part in (self.place.real, self.place.imag)
        )
        object.__setattr__(self, "place", complex(real + 0.0, abs(imaginary)))
        count = whole_number(
            "multiplicity", self.multiplicity, 1, MAX_ORDER if self.is_zero else MAX_MULTIPLICITY
        )
        object.__setattr__(self, "multiplicity", count)

    @property
    def members(self) -> list[complex]:
        """Its place and its mirror image's, each as often as the multiplicity."""
        return [self.place, *([self.place.conjugate()] if self.place.imag else [])] * self.multiplicity

    def coincides(self, other: "PoleOrZero") -> bool:
        near = abs(self.place - other.place) <= SAME_PLACE * abs(self.place)
        return near and self.is_zero == other.is_zero


@dataclass(frozen=True)
class Factored:
    """H(s) by its gain k and its roots. Roots of a kind that coincide become one repeated root."""

    gain: float
    roots: tuple[PoleOrZero, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "gain", finite_number("the gain", self.gain))
        object.__setattr__(self, "roots", _merged(self.roots))
        poles, zeros = len(self.poles), len(self.zeros)
        if poles > MAX_ORDER:
            raise ValueError(f"that makes {poles} poles, and the plane takes {MAX_ORDER}")
        if zeros > poles:
            raise ValueError(
                f"H(s) cannot have more zeros ({zeros}) than poles ({poles}), or it would differentiate "
                "its input; add a pole or remove a zero first"
            )

    @property
    def poles(self) -> list[complex]:
        return [place for root in self.roots if not root.is_zero for place in root.members]

    @property
    def zeros(self) -> list[complex]:
        return [place for root in self.roots if root.is_zero for place in root.members]

    @property
    def static_gain(self) -> float | None:
        """H(0), where a step response settles. None if it never does, as the system is not stable."""
        if any(pole.real >= 0 for pole in self.poles):
            return None
        return self._at_origin()

    def _at_origin(self) -> float:
        """H(0), with any unstable pole counted as its stable mirror image. Infinite for a pole at 0."""
        value = complex(self.gain)
        # A pole and a zero in turn, so that the running product stays within floating point.
        for pole, zero in zip_longest(self.poles, self.zeros, fillvalue=-1):
            value *= -zero / abs(pole) if pole else math.inf
        return value.real

    def with_static_gain_of(self, other: "Factored") -> "Factored":
        """Rescaled to the other's static gain. Unchanged where that is missing or zero, or out of reach."""
        wanted, own = other.static_gain, self._at_origin()
        gain = self.gain * (wanted / own) if wanted and own else 0.0
        return replace(self, gain=gain) if gain and math.isfinite(gain) else self

    def with_roots(self, index: int, *roots: PoleOrZero) -> "Factored":
        """With these in place of root number `index`."""
        return replace(self, roots=(*self.roots[:index], *roots, *self.roots[index + 1 :]))

    def moved(self, index: int, place: complex, copies: int | None = None) -> "Factored":
        """With some copies of a root, or all of them, at a new place.

        A pair that reaches the real axis is two real roots, and two real roots that leave it are a pair.
        A single one has no partner to leave with, and gains one.
        """
        root = self.roots[index]
        copies = min(copies or root.multiplicity, root.multiplicity)
        count = copies * (2 if root.place.imag else 1)
        pairs, on_axis = divmod(max(count, 2), 2) if place.imag else (0, count)
        groups = [(root.place, root.multiplicity - copies), (place, pairs), (complex(place.real), on_axis)]
        return self.with_roots(index, *(PoleOrZero(at, many, root.is_zero) for at, many in groups if many))


def nearest(roots: tuple[PoleOrZero, ...], place: complex, is_zero: bool = False) -> int:
    """The number of the pole, or the zero, that is closest to a place."""
    alike = [n for n, root in enumerate(roots) if root.is_zero == is_zero]
    if not alike:
        raise ValueError(f"there is no {'zero' if is_zero else 'pole'}")
    return min(alike, key=lambda n: abs(roots[n].place - place))


def _merged(roots: Iterable[PoleOrZero]) -> tuple[PoleOrZero, ...]:
    kept: list[PoleOrZero] = []
    for root in roots:
        twin = next((n for n, other in enumerate(kept) if other.coincides(root)), None)
        if twin is None:
            kept.append(root)
        else:
            kept[twin] = replace(kept[twin], multiplicity=kept[twin].multiplicity + root.multiplicity)
    return tuple(kept)
