import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from convlab.core.thinning import peak_indices
from convlab.ui.chart import Chart, Curve
from convlab.ui.drawing import Canvas, Viewport
from convlab.ui.lessons.figure import Choice, Range
from convlab.ui.lessons.figures import FIGURES
from convlab.ui.limits import extent, heights_between, steady_limits
from tests.support.systems import seeds


@given(seeds, st.integers(1, 5000), st.booleans())
def test_thinning_keeps_every_stretchs_extremes(rng, length, uneven):
    y, x = rng.normal(size=length), np.cumsum(rng.exponential(size=length) ** 4)
    kept = peak_indices(y, 50, x if uneven else None)
    assert len(kept) <= 102
    assert {0, length - 1, y.argmax(), y.argmin()} <= set(kept)


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png))).astype(int)


def test_one_spike_in_a_million_samples_is_drawn():
    y = np.zeros(10**6)
    y[654_321] = 1
    picture = pixels(Canvas().png(Chart("", "t", "y", (Curve("", np.arange(10**6), y),)), Viewport()))
    blue = picture[..., 2] - picture[..., 0] > 60
    assert blue[:40].any()


def test_a_blitted_frame_equals_a_fresh_one():
    t = np.linspace(0, 1, 50)
    first, second = (Chart("", "t", "y", (Curve("", t, np.sin(k * t)),), ylim=(-2, 2)) for k in (3, 9))
    canvas, viewport = Canvas(), Viewport(density=2)
    before = canvas.png(first, viewport)
    assert before != canvas.png(second, viewport) == Canvas().png(second, viewport)
    assert pixels(before).shape == (500, 840, 3)


@pytest.mark.parametrize(("data", "kept"), [((-0.8, 0.9), True), ((-0.1, 0.1), False), ((0, 1.1), False)])
def test_limits_move_only_when_they_must(data, kept):
    low, high = steady_limits(data, (-1, 1), log=False)
    assert ((low, high) == (-1, 1)) == kept
    assert low < data[0] < data[1] < high


@pytest.mark.parametrize("name", [name for name in FIGURES if name != "race"])
def test_each_knob_of_a_lesson_figure_works_and_does_something(name):
    figure, canvases = FIGURES[name], {}
    opening = figure.scene()
    for key, knob in figure.knobs.items():
        ends = (
            (knob.low, knob.high)
            if isinstance(knob, Range)
            else knob.options
            if isinstance(knob, Choice)
            else [True]
        )
        scenes = [figure.scene(**{key: value}) for value in ends]
        assert any(scene != opening for scene in scenes), key
        for place, chart in enumerate(scenes[-1].charts):
            assert chart.summary
            assert canvases.setdefault(place, Canvas()).png(chart, Viewport())


@pytest.mark.parametrize("start", [0, 50])
def test_what_lies_beyond_the_time_axis_changes_neither_the_scale_nor_the_detail(start):
    t = np.linspace(0, 100, 100_001)
    y = np.exp(t / 4) * np.sin(40 * t)
    near = (t > start - 0.01) & (t < start + 1.01)
    whole, cut = (
        Canvas().png(Chart("", "t", "y", (curve,), xlim=(start, start + 1)), Viewport())
        for curve in (Curve("", t, y), Curve("", t[near], y[near]))
    )
    assert whole == cut


@pytest.mark.parametrize(
    ("x", "expected"), [([0, 10], (10, 20)), ([0, 2], (50, 100)), ([5, 6], (0, 0)), ([-6, -5], (0, 0))]
)
def test_a_line_counts_for_the_scale_up_to_where_it_leaves_the_axis(x, expected):
    assert extent([heights_between(x, [0, 100], (1, 2))], log=False) == expected
