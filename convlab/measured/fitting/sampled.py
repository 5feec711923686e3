"""An input known by its samples. The recursion convolves it with each candidate pole in linear time."""

from collections.abc import Iterable, Iterator
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from convlab.core.methods.rules import RULES, Rule
from convlab.core.model.modes import Modes
from convlab.core.support.arrays import Complexes, Floats, Indices
from convlab.measured.fitting.drives import Excitation, Powers
from convlab.measured.fitting.noise import quiet_samples
from convlab.measured.fitting.poles import Form, Poles

# A time this close before a sample, in steps, is that sample's time but for rounding.
SLACK = 1e-7


class SampledInput(Excitation):
    """The input is `scale * samples` at the times `knots`, which run from 0 to 1."""

    def __init__(self, knots: Floats, values: Floats, scale: float, even: bool) -> None:
        super().__init__("samples")
        self.knots, self.even, self.step = knots, even, 1 / (len(knots) - 1)
        self.samples, self.scale = values / scale, scale
        self._slopes = np.append(np.diff(self.samples) / np.diff(knots), 0)
        self._last_stretch: dict[object, _EvenStretch | _UnevenStretch] = {}

    @cached_property
    def likely_rule(self) -> str:
        """A setting that is switched is held between samples, and a measurement is joined by lines."""
        changes = np.diff(self.samples) != 0
        running = np.sum(changes[1:] & changes[:-1])
        return "zoh" if running < changes.sum() / 2 or len(np.unique(self.samples)) == 2 else "foh"

    @cached_property
    def first_level(self) -> float:
        """An input that never changes can only have been switched on, so its level before was zero."""
        return float(np.median(self.samples[: quiet_samples(self.samples)])) if np.ptp(self.samples) else 0.0

    def initial_states(self, offset: bool) -> list[tuple[float, bool]]:
        """(rest, moving) for a system settled at the input's first level, at rest with none, or in motion."""
        return [(self.first_level, False)] * bool(offset and self.first_level) + [(0.0, False), (0.0, True)]

    def smoothness(self, form: Form) -> int:
        return RULES[form.rule].order

    def evened(self) -> "SampledInput":
        """A stand-in at even steps, which is quick to convolve with."""
        return self if self.even else self._resampled

    @cached_property
    def _resampled(self) -> "SampledInput":
        from scipy.interpolate import make_interp_spline
        from scipy.linalg import solve_banded

        grid = np.linspace(0, 1, len(self.knots))
        values = np.interp(grid, self.knots, self.samples)
        # Interpolation cuts the corners of a rough input, and the search would spend poles on the error.
        # So the loss is added back, as its least-squares fit by a triangle at each time. Its overlaps with
        # the triangles are the second differences of its double integral.
        whole, cut = (
            make_interp_spline(times, heights, k=1).antiderivative(2)(grid)
            for times, heights in ((self.knots, self.samples), (grid, values))
        )
        overlaps = np.outer([1 / 6, 4 / 6, 1 / 6], np.ones(len(grid) - 2))
        values[1:-1] += solve_banded((1, 1), overlaps, np.diff(whole - cut, 2) / self.step**2)
        return SampledInput(grid, values, 1, True)

    def values(self, form: Form, since: Floats) -> tuple[Floats, Floats]:
        latest, beyond = self._locate(since)
        slopes = self._slopes[latest] * (self.smoothness(form) > 1)
        return self.samples[latest] - form.rest + slopes * beyond, slopes

    def responses(self, poles: Poles, form: Form, blocks: Iterable[Floats]) -> Iterator[list[Powers]]:
        rule, groups = RULES[form.rule], _grouped(poles)
        states = [np.zeros((*modes.weights.shape, 1), dtype=complex) for _, modes in groups]
        reached = 0
        for since in blocks:
            found: list[Powers] = [[] for _ in poles]
            if len(since):
                latest, beyond = self._locate(since)
                stretch = self._stretch(form.rest, reached, latest)
                # From the latest sample, part of a step leads to each wanted time.
                ends = self.samples[latest] - form.rest, self.values(form, since)[0]
                beyond = beyond[:1] if np.ptp(beyond) < SLACK * self.step else beyond
                for index, (members, modes) in enumerate(groups):
                    state = stretch.states(modes, rule, states[index])
                    states[index] = state[..., -1:]
                    if beyond.max() > SLACK * self.step:
                        older, newer = rule.shares(modes, beyond)
                        state = modes.advance(state, beyond) + older * ends[0] + newer * ends[1]
                    for column, k in enumerate(members):
                        found[k] = [poles[k].scale ** p * row for p, row in enumerate(state[:, column])]
                reached = int(latest[-1])
            yield found

    def _stretch(self, rest: float, first: int, wanted: Indices) -> "_EvenStretch | _UnevenStretch":
        """The input from one sample to the wanted ones. It is kept, as a search asks for it repeatedly."""
        key = rest, first, wanted.tobytes()
        if key not in self._last_stretch:
            kind = _EvenStretch if self.even else _UnevenStretch
            self._last_stretch = {key: kind(self, rest, first, wanted)}
        return self._last_stretch[key]

    def _locate(self, since: Floats) -> tuple[Indices, Floats]:
        """The latest sample at each time, and how long ago it was."""
        latest = self.knots.searchsorted(since + SLACK * self.step, "right") - 1
        return latest, np.maximum(since - self.knots[latest], 0)


class _EvenStretch:
    """Takes the states from one sample to some later ones. At even steps it jumps straight to each."""

    def __init__(self, drive: SampledInput, rest: float, first: int, wanted: Indices) -> None:
        self._step, self._jumps = drive.step, np.diff(wanted, prepend=first)
        longest = max(self._jumps.max(), 1)
        padded = np.r_[np.zeros(longest), drive.samples[first : wanted[-1] + 1] - rest]
        recent = sliding_window_view(padded, longest + 1)
        by_age, within = recent[wanted - first, ::-1], np.arange(longest) < self._jumps[:, None]
        # For each jump, the sample at the start of each step that it passes over, then that at the end.
        self._ends = np.hstack([by_age[:, 1:] * within, by_age[:, :-1] * within])

    def states(self, modes: Modes, rule: Rule, state: Complexes) -> Complexes:
        times = self._step * np.arange(self._ends.shape[1] // 2 + 1, dtype=float)
        aged = [modes.advance(share, times[:-1]) for share in rule.shares(modes, times[1:2])]
        taps = np.concatenate(aged, axis=-1).reshape(modes.weights.size, -1).T.copy()
        # The samples are real, so one real product serves both parts of the taps.
        pushes = (self._ends @ taps.view(float)).view(complex).T
        moves = modes.transitions(times)[..., self._jumps]
        return _recur(state, moves, pushes.reshape(*modes.weights.shape, -1))


class _UnevenStretch:
    """The same at uneven steps, where every step is taken."""

    def __init__(self, drive: SampledInput, rest: float, first: int, wanted: Indices) -> None:
        passed = slice(first, wanted[-1] + 1)
        self._samples, self._wanted = drive.samples[passed] - rest, wanted - first
        # A first step of no length gives the first sample a state of its own.
        steps = np.diff(drive.knots[passed], prepend=drive.knots[first])
        self._lengths, self._kinds = np.unique(steps, return_inverse=True)

    def states(self, modes: Modes, rule: Rule, state: Complexes) -> Complexes:
        older, newer = (share[..., self._kinds] for share in rule.shares(modes, self._lengths))
        pushes = older * np.roll(self._samples, 1) + newer * self._samples
        moves = modes.transitions(self._lengths)[..., self._kinds]
        return _recur(state, moves, pushes)[..., self._wanted]


def _recur(state: Complexes, moves: Complexes, pushes: Complexes) -> Complexes:
    """The states s_n = M_n·s_(n−1) + push_n that follow `state`, indexed [power, pole, n].

    Power by power this is a bidiagonal system of equations, which BLAS solves in one pass.
    """
    from scipy.linalg.blas import ztbsv

    states = np.concatenate([state, pushes], axis=-1)
    # The poles stand end to end, with a zero between one's last state and the next one's first.
    band = np.zeros((*states.shape[1:], 2), dtype=complex)
    band[:, :-1, 1] = -moves[0, 0]
    for power, row in enumerate(states):
        for lower in range(power):
            row[:, 1:] += moves[power, lower] * states[lower, :, :-1]
        row[:] = ztbsv(1, band.reshape(-1, 2).T, row.ravel(), lower=1, diag=1).reshape(row.shape)
    return states[..., 1:]


def _grouped(poles: Poles) -> list[tuple[list[int], Modes]]:
    """The poles of each multiplicity, with their places in `poles`."""
    groups = []
    for multiplicity in {pole.multiplicity for pole in poles}:
        members = [index for index, pole in enumerate(poles) if pole.multiplicity == multiplicity]
        rates = np.array([poles[index].rate for index in members])
        groups.append((members, Modes(rates, np.ones((multiplicity, len(members)), dtype=complex))))
    return groups
