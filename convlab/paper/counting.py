"""Numbers that count the arithmetic done with them."""

from dataclasses import dataclass


@dataclass(slots=True)
class Tally:
    multiplications: int = 0
    additions: int = 0

    def counted(self, value: float) -> "Counted":
        number = Counted(value)
        number.tally = self
        return number

    def take(self) -> tuple[int, int]:
        """The multiplications and additions since the last call."""
        counts = self.multiplications, self.additions
        self.multiplications = self.additions = 0
        return counts


class Counted(float):
    """A float that reports each +, − and × to its tally, and whose results do the same."""

    __slots__ = ("tally",)
    tally: Tally

    def __add__(self, other: float) -> "Counted":
        self.tally.additions += 1
        return self.tally.counted(float.__add__(self, other))

    def __sub__(self, other: float) -> "Counted":
        return self + -other

    def __rsub__(self, other: float) -> "Counted":
        self.tally.additions += 1
        return self.tally.counted(float.__rsub__(self, other))

    def __mul__(self, other: float) -> "Counted":
        self.tally.multiplications += 1
        return self.tally.counted(float.__mul__(self, other))

    __radd__ = __add__
    __rmul__ = __mul__
