"""Which points of the complex plane lie together."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from convlab.core.model.precise import Precise

Item = TypeVar("Item")


def split_at_widest_gap(items: Sequence[Item], places: Sequence[Precise]) -> list[list[Item]]:
    """Two or more groups (single linkage). Gaps are relative, and mirror images split alike."""
    points = np.array([complex(place) for place in places])
    sizes = np.maximum.outer(abs(points), abs(points))
    gaps = abs(np.subtract.outer(points, points)) / np.where(sizes, sizes, 1.0)
    # Each entry becomes the widest gap that the best path between its two points must cross.
    for via in range(len(points)):
        gaps = np.minimum(gaps, np.maximum.outer(gaps[via], gaps[via]))
    joined = (gaps < gaps.max()) | np.eye(len(points), dtype=bool)
    groups: dict[int, list[Item]] = {}
    for item, row in zip(items, joined, strict=True):
        groups.setdefault(int(row.argmax()), []).append(item)
    return list(groups.values())
