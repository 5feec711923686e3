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
    source = script(
        "numbers.js", "writing.js", "chart_paint.js", "chart_integrand.js", "work_panel.js", "bridge.js"
    )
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


def test_the_browser_groups_a_counts_digits_as_python_does(scripts):
    counts = [0, 7, 999, 1000, 200_001, 20_000_300_001, 2 * 10**12]
    assert scripts.evaluate("counts => counts.map(countText)", counts) == [f"{count:,}" for count in counts]


def straightened(page, xs, ys):
    return np.array(page.evaluate("points => straightened(...points)", [list(xs), list(ys)]), float)


@pytest.mark.parametrize("seed", range(8))
def test_a_line_drawn_with_fewer_corners_passes_within_a_tenth_of_a_pixel_of_every_point(scripts, seed):
    rng = np.random.default_rng(seed)
    xs = np.cumsum(rng.uniform(0.01, 3, 600))
    ys = 80 * np.exp(-xs / 200) * np.sin(xs / rng.uniform(10, 60)) + rng.normal(0, 0.03, 600)
    ys[rng.integers(600)] += 0.5
    kept_xs, kept_ys = straightened(scripts, xs, ys)
    assert len(kept_xs) < 300
    assert np.abs(np.interp(xs, kept_xs, kept_ys) - ys).max() <= 0.1 + 1e-12


@pytest.mark.parametrize(
    ("xs", "ys"),
    [
        ([], []),
        ([1], [2]),
        ([0, 1, 1, 2], [0, 0, 5, 5]),  # a jump
        ([0, 0, 0], [0, 9, 1]),  # a spike
        ([0, 5, 2, 9], [0, 0, 0, 0]),  # a line that turns back
        ([0, 1, 2, 3, 4], [0, 0, np.nan, 0, 0]),  # a gap
    ],
)
def test_a_line_keeps_its_jumps_turns_and_gaps(scripts, xs, ys):
    np.testing.assert_array_equal(straightened(scripts, xs, ys), [xs, ys])


@pytest.mark.parametrize("count", [0, 1, 6, 25.5, 75])
def test_the_squares_cover_an_area_in_proportion_to_the_count(scripts, count):
    covered = """count => {
        const pen = new OffscreenCanvas(1000, 120).getContext('2d');
        pen.scale(40, 40);
        pen.fill(new Path2D(squaresPath(count)));
        return pen.getImageData(0, 0, 1000, 120).data.reduce((sum, level) => sum + level, 0);
    }"""
    assert scripts.evaluate(covered, count) / scripts.evaluate(covered, 1) == pytest.approx(count, abs=0.05)


def test_writing_the_same_again_leaves_the_page_alone(scripts):
    changes, shown = scripts.evaluate(
        """() => {
            const [text, html] = [1, 2].map(() => document.body.appendChild(document.createElement('p')));
            text.innerHTML = '<i>as a translator leaves it</i>';
            const watcher = new MutationObserver(() => {});
            const everything = {subtree: true, childList: true, attributes: true, characterData: true};
            watcher.observe(document.body, everything);
            const changes = [1, 1, 2, 2].map(n => {
                writeText(text, `<b>${n}`);
                writeHtml(html, `<b>${n}</b>`);
                writeAttributes(text, {title: n});
                return watcher.takeRecords().length;
            });
            return [changes, text.outerHTML + html.outerHTML];
        }"""
    )
    assert changes == [3, 0, 3, 0]
    assert shown == '<p title="2">&lt;b&gt;2</p><p><b>2</b></p>'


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
