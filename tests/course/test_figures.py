import re
import warnings
from xml.etree import ElementTree

import numpy as np
import pytest

from convlab.ui.lessons.figure import Figure
from convlab.ui.lessons.figures import FIGURES
from convlab.ui.lessons.knobs import Choice, Range

LIVE = [name for name, shown in FIGURES.items() if isinstance(shown, Figure) and not shown.trigger]
SCHEMATICS = [name for name, shown in FIGURES.items() if not isinstance(shown, Figure)]
# Each new order is a new fit, which the fitting tests cover.
SLOW_KNOBS = {("overfitting", "order"), ("overfitting", "noise")}


def corners(name):
    """The opening settings, then every knob at its lowest, then at its highest."""
    knobs = {key: knob for key, knob in FIGURES[name].knobs.items() if (name, key) not in SLOW_KNOBS}
    yield {}
    for end, option in (("low", 0), ("high", -1)):
        ranges = {key: getattr(knob, end) for key, knob in knobs.items() if isinstance(knob, Range)}
        yield ranges | {key: knob.options[option] for key, knob in knobs.items() if isinstance(knob, Choice)}


@pytest.mark.parametrize("name", LIVE)
def test_a_figure_names_its_input_and_response_and_never_warns(name):
    for values in corners(name):
        with warnings.catch_warnings(action="error"):
            scene = FIGURES[name].scene(**values)
        assert re.search(r"The input \$x\$ is .+\.", scene.given)
        assert re.search(r"The impulse response \$w\$ is .+\.", scene.given) or name == "same-samples"
        assert all(chart.summary and chart.curves for chart in scene.charts)
        assert not re.search(r"\b(nan|inf)\b", scene.readout)


def test_the_aliasing_figure_shows_the_ringing_sampled_into_a_plain_decay():
    response, samples = FIGURES["trouble"].scene(dt=2 * np.pi / 20).charts[0].curves
    assert response.y.min() < -5
    assert samples.y == pytest.approx(10 * np.exp(-samples.x))


@pytest.mark.parametrize("name", SCHEMATICS)
def test_a_schematic_is_described_in_words_and_takes_its_colours_from_the_page(name):
    drawing = ElementTree.fromstring(FIGURES[name].still()).find(".//svg")
    assert drawing.get("role") == "img"
    assert len(drawing.get("aria-label").split()) > 15
    assert not any({"fill", "stroke", "style"} & set(shape.attrib) for shape in drawing.iter())
    _, _, width, height = map(float, drawing.get("viewBox").split())
    for line in drawing.iter("polyline"):
        points = np.array([point.split(",") for point in line.get("points").split()], float)
        assert ((points >= 0) & (points <= [width, height])).all()
