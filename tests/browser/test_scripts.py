"""What the browser works out for itself, checked against Python on a blank page."""

import json
import re

import numpy as np
import pytest

import convlab as cl
from convlab.core.support.formatting import number
from convlab.explorer.comparison import compare
from convlab.explorer.scenario import Setting
from convlab.ui.screens.input_chart import input_chart
from convlab.ui.widgets.base import script
from tests.support.systems import RULES

AREAS = """([sent, times]) => {
    const revive = (_, value) =>
        value?.doubles ? new DataView(Float64Array.from(value.doubles).buffer) : value;
    const scene = {integrand: unpackIntegrand(JSON.parse(sent, revive)), curves: []};
    return times.map(now => slideTo(scene, now));
}"""


@pytest.fixture(scope="module")
def scripts(browser):
    page = browser.new_page()
    source = script("numbers.js", "chart_integrand.js", "bridge.js")
    page.add_script_tag(content=re.sub("export default .*", "", source))
    yield page
    page.close()


def drawn_areas(page, setting, window, times):
    tables = input_chart(setting, compare(setting)).integrand.tables(window)
    sent = json.dumps(tables, default=lambda data: {"doubles": np.frombuffer(data).tolist()})
    return page.evaluate(AREAS, [sent, list(times)])


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    "response",
    ["t*exp(-t)*cos(3t+1)", "exp(-(t-0.43))*u(t-0.43)", "u(t)-u(t-2.1)", "sin(2t)*(u(t-0.25)-u(t-1.77))"],
)
def test_the_shaded_area_is_the_output_at_every_sample(scripts, response, rule):
    setting = Setting(cl.System.from_impulse_response(response), 0.3, 6, rule, "cosine")
    result = compare(setting)
    assert drawn_areas(scripts, setting, (0, 6), result.t) == pytest.approx(result.naive, abs=2e-5)


@pytest.mark.parametrize("rule", RULES)
def test_a_zoomed_chart_shades_the_same_panels(scripts, rule):
    setting = Setting(cl.System.from_impulse_response("t*u(0.7-t)"), 0.1, 600, rule, "cosine")
    result = compare(setting)
    areas = drawn_areas(scripts, setting, (500, 502), result.t[5008:5020])
    assert areas == pytest.approx(result.recursive[5008:5020], abs=2e-6)


def test_a_long_signal_and_an_uneven_one_are_shaded_from_a_grid(scripts):
    t = np.cumsum(np.random.default_rng(1).uniform(0.05, 0.5, 30))
    record = cl.Recording(t, np.cos(t), None, "x", "", ("x",), ())
    system = cl.System.from_text("1/(s+1)")
    for setting in (
        Setting(system, 1e-3, input="cosine"),
        Setting(system, rule="zoh", input="file", recording=record),
    ):
        result = compare(setting)
        some = slice(None, None, len(result.t) // 10)
        areas = drawn_areas(scripts, setting, (result.t[0], result.t[-1]), result.t[some])
        assert areas == pytest.approx(result.recursive[some], abs=0.01)


def test_the_browser_writes_a_number_as_python_does(scripts):
    rng = np.random.default_rng(0)
    values = [0, 0.125, 2.5, 0.375, 1e-4, 9.9996e-5, 99999.5, 123456, 1e21, -1e300]
    values += (rng.normal(size=300) * 10.0 ** rng.integers(-9, 9, 300)).tolist()
    cases = [(value, digits) for value in values for digits in (1, 2, 4, 5, 9)]
    written = scripts.evaluate("cases => cases.map(([value, digits]) => numberText(value, digits))", cases)
    assert written == [number(*case) for case in cases]


@pytest.mark.parametrize(
    ("page", "notebook"),
    [
        ("lab/tree/course/explorer.ipynb", "course/explorer.ipynb"),
        ("lab/workspaces/auto-x/tree/tree/mine.ipynb", "tree/mine.ipynb"),
        ("doc/tree/mine.ipynb", "mine.ipynb"),
        ("notebooks/lab/explorer.ipynb", "lab/explorer.ipynb"),
        ("lab", "explorer.ipynb"),
    ],
)
def test_a_link_from_jupyterlab_or_notebook_7_leads_to_the_dashboard(scripts, page, notebook):
    path = scripts.evaluate("page => dashboardPath('/user/ann/' + page, '/user/ann/')", page)
    assert path == f"/user/ann/voila/render/{notebook}"
