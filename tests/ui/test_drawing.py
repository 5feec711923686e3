import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from latex2mathml.converter import convert
from PIL import Image

from convlab.core.support.thinning import peak_indices
from convlab.ui import markup
from convlab.ui.chart import Chart, Curve
from convlab.ui.drawing import export_charts
from convlab.ui.framing import Size, frame_of
from convlab.ui.lessons.figure import Figure
from convlab.ui.lessons.figures import FIGURES
from convlab.ui.lessons.knobs import Choice, Range, Switch
from convlab.ui.limits import extent, heights_between, steady_limits
from convlab.ui.ticks import ticks
from convlab.ui.widgets.chart_view import ChartView
from tests.support.systems import seeds


@given(seeds, st.integers(1, 5000), st.booleans())
def test_thinning_keeps_every_stretchs_extremes(rng, length, uneven):
    y, x = rng.normal(size=length), np.cumsum(rng.exponential(size=length) ** 4)
    kept = peak_indices(y, 50, x if uneven else None)
    assert len(kept) <= 102
    assert {0, length - 1, y.argmax(), y.argmin()} <= set(kept)


def sent(view):
    """The (x, y) of each curve, as the browser gets them."""
    numbers, curves = np.frombuffer(view.frame["points"]), []
    for curve in view.frame["curves"]:
        count = curve["count"]
        curves.append((numbers[:count], numbers[count : 2 * count]))
        numbers = numbers[(2 + curve["floored"]) * count :]
    return curves


def test_one_spike_in_a_million_samples_is_drawn():
    y = np.zeros(10**6)
    y[654_321] = 1
    chart, view = Chart("", "t", "y", (Curve("", np.arange(10**6), y),)), ChartView()
    view.draw(chart)
    [(xs, ys)] = sent(view)
    assert (len(xs) < 1000, xs[ys.argmax()]) == (True, 654_321)
    picture = np.asarray(Image.open(io.BytesIO(export_charts([chart], "png")))).astype(int)
    assert (picture[:150, :, 2] - picture[:150, :, 0] > 60).any()


def test_zooming_thins_anew_and_lasts_until_the_axis_changes():
    t = np.arange(100_001) / 1000
    curves = (Curve("a", t, np.sin(40 * t)), Curve("b", t, t * np.cos(31 * t)))
    view = ChartView()
    view.draw(Chart("", "t", "y", curves, xlim=(0, 100)))
    (first, _), (second, _) = sent(view)
    assert np.array_equal(first, second)
    view.window = [50, 50.2]
    view.draw(Chart("", "t", "y", curves[:1], xlim=(0, 100)))
    assert np.array_equal(sent(view)[0][0], t[49_999:50_202])
    assert view.shown.xlim == (50, 50.2)
    view.draw(Chart("", "t", "y", curves, xlim=(0, 60)))
    assert (view.window, view.frame["x"]["limits"]) == ([], (0, 60))


@pytest.mark.parametrize("window", [[5, 5], [7, 3], [200, 300], [1, float("nan")], [50, 50 + 1e-12], [1]])
def test_a_window_that_shows_nothing_is_ignored(window):
    view = ChartView()
    view.draw(Chart("", "t", "y", (Curve("a", [0, 100], [0, 1]),), xlim=(0, 100)))
    view.window = window
    assert (view.frame["zoomed"], view.frame["x"]["limits"]) == (False, (0, 100))


@given(st.floats(-200, 200), st.floats(-9, 3), st.sampled_from([-1, 0, 1]), st.integers(4, 30))
def test_ticks_say_where_they_are(size, width, sign, count):
    low = sign * 10**size
    high = low + 10 ** (size + width)
    labels, factor = ticks((low, high), False, count)
    power = factor.removeprefix("  ×10").translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")) or 0
    assert 1 <= len(set(labels.values())) == len(labels) <= count + 1
    for place, label in labels.items():
        assert abs(float(label.replace("−", "-")) * 10.0 ** int(power) - place) < 1e-3 * (high - low)


@pytest.mark.parametrize(("data", "kept"), [((-0.8, 0.9), True), ((-0.1, 0.1), False), ((0, 1.1), False)])
def test_limits_move_only_when_they_must(data, kept):
    low, high = steady_limits(data, (-1, 1), log=False)
    assert ((low, high) == (-1, 1)) == kept
    assert low < data[0] < data[1] < high


@pytest.mark.parametrize(
    "name", [name for name in FIGURES if isinstance(FIGURES[name], Figure) and name != "race"]
)
def test_each_knob_of_a_lesson_figure_works_and_does_something(name):
    figure, view = FIGURES[name], ChartView()
    opening = figure.scene()
    for key, knob in figure.knobs.items():
        if not isinstance(knob, Range | Choice | Switch):
            continue
        ends = (knob.low, knob.high) if isinstance(knob, Range) else getattr(knob, "options", [True])
        scenes = [figure.scene(**{key: value}) for value in ends]
        assert any(scene != opening for scene in scenes), key
        for chart in scenes[-1].charts:
            assert chart.summary
            view.draw(chart)
            assert len(sent(view)) == len(chart.curves)


@pytest.mark.parametrize("start", [0, 50])
def test_what_lies_beyond_the_time_axis_changes_neither_the_scale_nor_the_detail(start):
    t = np.linspace(0, 100, 100_001)
    y = np.exp(t / 4) * np.sin(40 * t)
    near = (t > start - 0.01) & (t < start + 1.01)
    whole, cut = (
        frame_of(Chart("", "t", "y", (curve,), xlim=(start, start + 1)), Size())
        for curve in (Curve("", t, y), Curve("", t[near], y[near]))
    )
    assert whole.y == cut.y
    assert np.array_equal(whole.traces[0].y, cut.traces[0].y)


@pytest.mark.parametrize(
    ("x", "expected"), [([0, 10], (10, 20)), ([0, 2], (50, 100)), ([5, 6], (0, 0)), ([-6, -5], (0, 0))]
)
def test_a_line_counts_for_the_scale_up_to_where_it_leaves_the_axis(x, expected):
    assert extent([heights_between(x, [0, 100], (1, 2))], log=False) == expected


@pytest.mark.parametrize(
    "latex", [r"x^{1.5}_{2.25}", r"\sqrt[0.5]{10.75}\,\text{at 3.5 s}", r"\frac{0.1}{12}"]
)
def test_decimals_keep_their_places_in_a_formula(latex):
    assert markup.math(latex) == convert(latex).replace("&#x000A0;", "\N{NO-BREAK SPACE}")
