"""The sum (2) with trapezoid weights, and what can be wrong with each group of its products."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from convlab.core.support.arrays import Floats
from convlab.course.exercises.checking.probes import LENGTH, Parameters
from convlab.course.exercises.checking.suspects import ProgramForm, Suspect, Tables, factor, swap

_END = "At an end of the interval a sample needs half weight."


@dataclass(frozen=True)
class Summation(ProgramForm):
    """Entry [n, m] of each table belongs to the product x_m·w_(n−m) in y_n."""

    def tables(self, setting: Parameters, length: int) -> Tables:
        n, m = np.indices((length, length))
        b = np.where((m == 0) | (m == n), 0.5, 1.0) * (m <= n) * (n > 0)
        return {
            "weight": setting.dt * b,
            "x": m,
            "w": n - m,
            "power": 1 + 0 * m,
            "samples": setting.w(length),
        }

    def run(self, tables: Tables) -> Floats:
        weights = np.zeros_like(tables["weight"])
        rows = np.arange(len(weights))[:, None]
        w = tables["samples"][tables["w"]] ** tables["power"]
        np.add.at(weights, (rows, tables["x"]), tables["weight"] * w)
        return weights


def summation_suspects() -> Iterator[Suspect]:
    n, m = np.indices((LENGTH, LENGTH))
    oldest, newest, inner = (m == 0) & (n > 0), (m == n) & (n > 0), (m > 0) & (m < n)
    # Each group has its part, its name, its products, and its right indices of x and of w.
    groups = [
        ("start", "the oldest sample", oldest, "0", "n"),
        ("newest", "the newest sample", newest, "n", "0"),
        ("inner", "each inner sample", inner, "m", "n-m"),
        ("inner", "each sample after the oldest", inner | newest, "m", "n-m"),
        ("inner", "each sample before the newest", inner | oldest, "m", "n-m"),
        ("inner", "each sample", inner | oldest | newest, "m", "n-m"),
    ]
    indices = {"0": 0 * n, "1": 0 * n + 1, "n": n, "n-1": n - 1, "n+1": n + 1, "m": m, "m-1": m - 1}
    indices |= {"m+1": m + 1, "n-m": n - m, "n-m-1": n - m - 1, "n-m+1": n - m + 1, "m-n": m - n}
    indices |= {"-1": 0 * n - 1, "-m": -m, "-n": -n, "2": 0 * n + 2}
    for part, name, products, *right in groups:
        note = "" if part == "inner" else _END
        if name != "each sample":
            yield factor(part, f"the weight of {name} $x_{right[0]}$", "weight", products, note=note)
        for power, verb in ((0, "lacks its value of"), (-1, "divides by")):
            yield swap(part, f"the product for {name} {verb} $w$", "power", products, power)
        for array, right_index in zip("wx", right[::-1], strict=True):
            tried = {indices[right_index][products].tobytes()}
            for written, index in indices.items():
                possible = index[products].max() < LENGTH and (part == "inner" or "m" not in written)
                if possible and index[products].tobytes() not in tried:
                    tried.add(index[products].tobytes())
                    text = (
                        f"the product for {name} takes ${array}_{{{written}}}$ "
                        f"where ${array}_{{{right_index}}}$ belongs"
                    )
                    note = "The response must be flipped." if (array, written) == ("w", "m") else ""
                    yield swap(part, text, array, products, index[products], note=note)
    yield factor("ends", "the weight of both $x_0$ and $x_n$", "weight", oldest | newest, note=_END)
    for name, products in [
        ("the first inner sample $x_1$", m == 1),
        ("the last inner sample $x_{n-1}$", m == n - 1),
        ("each inner sample but the last", m < n - 1),
        ("each inner sample but the first", m > 1),
        ("each inner sample with an even $m$", m % 2 == 0),
        ("each inner sample with an odd $m$", m % 2 == 1),
    ]:
        note = "The inner samples are $m = 1$ to $n - 1$, and each is added with weight 1."
        yield factor("inner", f"the weight of {name}", "weight", inner & products, note=note)
