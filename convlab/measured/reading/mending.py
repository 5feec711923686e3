"""Samples checked for gaps and for order, and mended where the caller allows it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from convlab.core.support.arrays import Floats
from convlab.measured.reading.errors import MAX_ROWS, ReadError, faulty_row, quoted
from convlab.measured.reading.spacing import even_step, even_times, holes, time_grid
from convlab.measured.reading.table import SAME_STEP, Column, Options, RowNumbers, Table
from convlab.measured.reading.trends import falls, usual_step

# A given step agrees with the file's if they are within this share of each other.
AGREEMENT = 1e-3

_MEND = "'skip' to leave gaps out or 'interpolate' to fill them"
# What instruments write for infinity and for no reading, by the SCPI standard.
_NO_READING = (9.9e37, 9.91e37)
# A row of words this long, with data again after it, is a caption between two runs.
_SHORTEST_CAPTION = 9
# Repeated times are few if they are at most this share of the rows.
_FEW_REPEATS = 0.1
# A jump is this many times larger than the usual change from one row to the next.
_JUMP_SIZE = 5
# A header's step replaces stamps made in bursts if the two durations are within this factor.
_BURST_DRIFT = 2
# In a burst rows are under this share of a step apart, and it lasts under this share of the record.
_CROWDED, _LONGEST_BURST = 0.25, 0.25


@dataclass(frozen=True)
class Readings:
    t: Floats
    values: Floats
    rows: RowNumbers

    @property
    def good(self) -> NDArray[np.bool_]:
        return np.isfinite(self.t) & np.isfinite(self.values)

    def __getitem__(self, chosen: slice | NDArray[Any]) -> "Readings":
        return Readings(self.t[chosen], self.values[chosen], self.rows[chosen])


def mended(
    t: Floats, time: Column | None, signal: Column, table: Table, options: Options, notes: list[str]
) -> tuple[Floats, Floats, float | None]:
    """Times, values and the step, which is None if the times are truly uneven."""
    samples = _without_bad_cells(t, time, signal, table, options, notes)
    require_two(len(samples.t))
    samples = _in_order(samples, table.stated_step(options), options, notes)
    require_two(len(samples.t))
    return _evened(samples, options, notes)


def require_two(count: int) -> None:
    if count < 2:
        raise ReadError(f"A signal needs at least 2 samples, but {count} could be read")


def _without_bad_cells(
    t: Floats, time: Column | None, signal: Column, table: Table, options: Options, notes: list[str]
) -> Readings:
    """The samples, oldest first, that have both a time and a value."""
    readings = np.isfinite(signal.values) & ~np.isin(np.abs(signal.values), _NO_READING)
    samples = Readings(t, np.where(readings, signal.values, math.nan), table.rows)
    if not samples.good.all():
        n = int(np.argmin(samples.good))
        column = signal if np.isfinite(t[n]) or time is None else time
        cell = table.cell(int(table.rows[n]), column.position) if table.cell else "NaN"
        if not cell and not (np.isfinite(t[n:]).any() or readings[n:].any()):
            notes.append(f"{quoted(signal.label)} and its times end before row {table.rows[n]}.")
            samples = samples[:n]
        elif options.gaps is None:
            raise _bad_cell(samples, n, column, cell)
    if falls(samples.t):
        notes.append("The newest row comes first, so the rows were read from the bottom up.")
        samples = samples[::-1]
    return _without_gaps(samples, options, notes)


def _bad_cell(samples: Readings, n: int, column: Column, cell: str) -> ReadError:
    row = int(samples.rows[n])
    is_all_words = np.isnan([samples.t[n], samples.values[n]]).all() and len(cell) >= _SHORTEST_CAPTION
    if is_all_words and samples.good[n:].any():
        return faulty_row(f"{quoted(cell)} interrupts the data", row, samples.rows[0], samples.rows[-1])
    found = f"holds {quoted(cell)}, which is not a usable number" if cell else "is empty"
    return ReadError(f"{quoted(column.label)} {found}", "gaps", _MEND, row)


def _without_gaps(samples: Readings, options: Options, notes: list[str]) -> Readings:
    t, rows, good = samples.t, samples.rows, samples.good
    if good.all():
        return samples
    if options.gaps == "interpolate" and good.any():
        inside = np.isfinite(t) & np.maximum.accumulate(good) & np.maximum.accumulate(good[::-1])[::-1]
        filled = np.where(good, samples.values, np.interp(t, t[good], samples.values[good]))
        _note_rows("Interpolated missing values", rows[inside & ~good], notes)
        samples, good = Readings(t, filled, rows), inside
    _note_rows("Left out rows without a number", rows[~good], notes)
    return samples[good]


def _in_order(samples: Readings, stated_step: float, options: Options, notes: list[str]) -> Readings:
    """The samples with times that strictly increase."""
    t, steps = samples.t, np.diff(samples.t)
    if (steps < 0).any():
        n = int(np.argmax(steps < 0)) + 1
        problem = f"time runs backwards, from {t[n - 1]:.12g} s to {t[n]:.12g} s"
        fault = int(samples.rows[n - 1 : n + 1].max())  # The lower row, also if the newest comes first.
        raise faulty_row(problem, fault, samples.rows.min(), samples.rows.max())
    repeats = steps == 0
    are_many = repeats.sum() > max(1, _FEW_REPEATS * len(t))
    are_jumps = _are_jumps(samples.values, repeats, are_many)
    if stated_step and (are_many or _come_in_bursts(t, stated_step)):
        grid = time_grid(float(t[0]), stated_step, np.arange(len(t), dtype=float))
        if _grid_replaces(t, grid, is_coarse=are_many and not are_jumps, is_given=bool(options.dt)):
            notes.append(
                f"The times repeat or come in bursts, so they were rebuilt with a step of {stated_step:g} s; "
                f"the file's own differ from these by up to {np.max(np.abs(grid - t)):g} s."
            )
            return Readings(grid, samples.values, samples.rows)
    if options.gaps is None and not are_jumps:
        n = int(np.argmax(repeats)) + 1
        problem, row = f"the time {t[n]:.12g} s repeats", int(samples.rows[n])
        if are_many and not options.dt:
            problem += ", as if written with too few digits or in bursts"
            raise ReadError(problem, "dt", "the true step in seconds", row)
        raise ReadError(problem, "gaps", "'skip' to keep the last row of each time", row)
    superseded = np.append(repeats, False)
    _note_rows("Rows replaced by a later one at the same time, as at a jump", samples.rows[superseded], notes)
    return samples[~superseded] if repeats.any() else samples


def _are_jumps(values: Floats, repeats: NDArray[np.bool_], are_many: bool) -> bool:
    """Whether repeated times mark jumps in the signal, and not a clock with too few digits."""
    if (repeats[1:] & repeats[:-1]).any():
        return False
    changes = np.abs(np.diff(values))
    if not are_many or not changes[repeats].any():
        return True
    return bool(np.median(changes[repeats]) > _JUMP_SIZE * np.median(changes[~repeats]))


def _come_in_bursts(t: Floats, step: float) -> bool:
    """Whether most rows crowd together, in bursts that are short beside the whole record."""
    return bool(usual_step(t) < _CROWDED * step and np.diff(t).max() < _LONGEST_BURST * np.ptp(t))


def _grid_replaces(t: Floats, grid: Floats, *, is_coarse: bool, is_given: bool) -> bool:
    """Whether to use the grid: the times stay within one tick of it, or have too few digits to tell."""
    keeps_pace = np.max(np.abs(grid - t)) <= (1 + SAME_STEP) * np.diff(t).max()
    lasts_as_long = 1 / _BURST_DRIFT < np.ptp(t) / np.ptp(grid) < _BURST_DRIFT
    return bool(np.all(np.diff(grid) > 0) and (keeps_pace or (is_coarse and (lasts_as_long or is_given))))


def _evened(samples: Readings, options: Options, notes: list[str]) -> tuple[Floats, Floats, float | None]:
    t, values = samples.t, samples.values
    step = even_step(t)
    if step is None and len(after := holes(t)):
        n = int(after[0])
        if options.gaps is None:
            usual = np.median(np.diff(t))
            problem = (
                f"time jumps from {t[n - 1]:.12g} s to {t[n]:.12g} s, where the usual step is {usual:g} s"
            )
            raise ReadError(problem, "gaps", _MEND, int(samples.rows[n]))
        if options.gaps == "interpolate":
            t = _with_holes_filled(t, after)
            values = np.interp(t, samples.t, values)
            notes.append(
                f"Interpolated missing samples: {len(t) - len(samples.t):,}, from row {samples.rows[n]}."
            )
            step = even_step(t)
    if step is None:
        steps = np.diff(t)
        notes.append(f"The times are uneven, with steps from {steps.min():g} s to {steps.max():g} s.")
        return t, values, None
    even = even_times(t, step)
    if np.max(np.abs(even - t)) > 1e-9 * step:
        notes.append(f"The times are even but for rounding, and were set to a step of {step:g} s.")
    return even, values, step


def require_agreement(given: float, t: Floats, step: float | None) -> None:
    if step is None or not math.isclose(given, step, rel_tol=AGREEMENT):
        found = f"a step of {step:g} s" if step else f"uneven times from {t[0]:g} s to {t[-1]:g} s"
        problem = f"The step was given as {given:g} s, but the file has {found}"
        raise ReadError(problem, "time_column", "none to replace the file's times, or give no step")


def _with_holes_filled(t: Floats, after: NDArray[np.intp]) -> Floats:
    steps = np.diff(t)
    counts = np.ones(len(steps))
    counts[after - 1] = np.round(steps[after - 1] / np.delete(steps, after - 1).mean())
    places = np.concatenate([[0], np.cumsum(counts)])
    if places[-1] >= MAX_ROWS:
        raise ReadError(f"Filling the gaps would make more than {MAX_ROWS:,} samples", "gaps", "'skip'")
    return np.interp(np.arange(places[-1] + 1), places, t)


def _note_rows(what: str, rows: RowNumbers, notes: list[str]) -> None:
    if len(rows):
        notes.append(f"{what}: {len(rows):,}, from row {rows[0]}.")
