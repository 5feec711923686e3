"""What the explorer shows of the method: its lines, their counts, one step, the holds and the slope."""

import html
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings

import convlab as cl
from convlab import paper
from convlab.core.methods import rules
from convlab.core.methods.naive import sample_weights
from convlab.core.support.formatting import number
from convlab.explorer import slopes, step, work
from convlab.explorer.comparison import compare
from convlab.explorer.frequency import responses
from convlab.explorer.listing import python_listing
from convlab.explorer.presets import FRONT_PAGE, OPENING, PAPER_EXAMPLE, PRESETS
from convlab.explorer.recursion import recursion_in_force
from convlab.explorer.scenario import VIEWS, Scenario, Setting
from convlab.ui.screens.app import App
from convlab.ui.screens.charts import error_chart, output_chart
from convlab.ui.screens.compare_view import convergence_chart
from convlab.ui.screens.input_chart import held_at
from tests.support.systems import RULES, random_system, seeds

SYSTEMS = {
    "RC": cl.System([cl.Term(1, 1)]),
    "case 1": PAPER_EXAMPLE,
    "case 2": cl.System([cl.Term(0.7, 0, 3)]),
    "general": cl.System([cl.Term(1.3, 0.7, 2, -4, 0.4), cl.Term(-2, 1, 1)], feedthrough=0.5),
}
DELAYED = {
    "dead time": cl.System.from_text("exp(-0.43s)(s+3)/(s^2+s+4)"),
    "box": cl.System.from_impulse_response("u(t) - u(t-2)"),
    "half sine": cl.System.from_impulse_response("sin(2(t-0.25))*(u(t-0.25) - u(t-1.77)) + delta(t-0.61)"),
    "echo": cl.System.from_text("1 + 0.5exp(-0.3s)"),
}


def opened(setting, view, **more):
    explorer = App(Scenario(setting, view=view, **more)).explorer
    return explorer, explorer.results.views.panels[view]


def text(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def as_python(node):
    """What a reader sees in the MathML, as an expression over the table `v`."""
    if node.tag in ("msub", "msubsup"):
        letter, where, *power = node
        name = "".join(letter.itertext()) + "".join("".join(p.itertext()) for p in power)
        *term, time = "".join(where.itertext()).replace("−", "-").split(",")
        return f"v[{name + ''.join(term)!r}, {time}]"
    if node.tag == "msup":
        return "**".join(map(as_python, node))
    if node.tag == "mspace":
        return "*"
    return (node.text or "").translate(str.maketrans("−×·", "-**", "\u200b")) + "".join(map(as_python, node))


def printed_lines(markup, part):
    tree = ElementTree.fromstring(f"<all>{markup}</all>")
    return [as_python(line) for line in tree.findall(f".//div[@class='{part}']//div[@class='cl-formula']")]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("name", SYSTEMS)
def test_the_printed_recursion_gives_the_output_at_the_printed_cost(name, rule):
    setting = Setting(SYSTEMS[name], 0.1, 6, rule, "cosine")
    explorer, view = opened(setting, "recursion")
    t, x = setting.samples()
    start, steady = (printed_lines(view.lines.value, part) for part in ("cl-start", "cl-steady"))
    first = int(re.search(r"from n = (\d)", view.lines.value)[1])
    v = {("x", n): value for n, value in enumerate(x)}
    exec("\n".join(start), {"v": v})
    for n in range(first, len(t)):
        exec("\n".join(steady), {"v": v, "n": n})
    y = cl.naive(setting.system, x, 0.1, rule)
    assert [v["y", n] for n in range(len(t))] == pytest.approx(y, abs=1e-5 * np.abs(y).max())

    products = sum(line.count("*v[") for line in steady)
    additions = sum(line.count("v[") - 2 for line in steady)
    cost = text(view.cost.value)
    assert f"Multiplications, n = 36 {products} 37 Additions, n = 36 {additions} 36" in cost
    in_all = sum(line.count("*v[") for line in start) + products * (len(t) - first)
    assert f"in all {in_all:,} {61 * 62 // 2:,}" in cost
    explorer.results.views.tabs.value = "idea"
    idea = explorer.results.views.panels["idea"]
    assert np.frombuffer(idea.panel.table["recursive"])[first:].tolist() == [products] * (len(t) - first)
    assert np.frombuffer(idea.panel.table["naive"]).tolist() == list(range(1, 62))
    assert [curve.y[-1] for curve in idea.charts[0].chart.curves] == [61 * 62 // 2, in_all]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("name", [*DELAYED, "general"])
def test_the_idea_shows_the_counts_and_the_stored_numbers_of_the_copied_python(name, rule):
    setting = Setting((SYSTEMS | DELAYED)[name], 0.1, 6, rule, "cosine")
    result, recursion = compare(setting), recursion_in_force(setting.system, 0.1, rule)
    listing, copied = python_listing(recursion), {}
    exec(listing.replace("return y", "return locals()"), copied)
    run = copied["convolve"](result.x.tolist())
    assert run["y"] == pytest.approx(result.naive, abs=1e-12)

    table = opened(setting, "idea")[1].panel.table
    for entry in table["stored"]:
        name = f"{entry['letter']}{entry['term'] or ''}_{entry['power']}".removesuffix("_None")
        lag = entry["lag"]
        assert np.frombuffer(entry["values"])[lag:] == pytest.approx(run[name][:-lag], abs=1e-12)
    assert np.frombuffer(table["recursive"])[-1] == listing.rpartition("else:")[2].count(" * ")

    # The naive sum is charged for the samples from the first with a weight to the last, and at most one more.
    weighted = np.flatnonzero(sample_weights(setting.system, 0.1, rule, 60))
    assert 0 <= np.frombuffer(table["naive"])[-1] - (np.ptp(weighted) + 1) <= 1
    ahead = np.frombuffer(table["naive"]) > np.frombuffer(table["recursive"])
    first = table["winsFrom"]
    assert not ahead[-1] if first is None else (ahead[first:].all() and not ahead[first - 1 : first].any())


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("name", DELAYED)
def test_one_step_stays_true_with_delays(name, rule):
    setting = Setting(DELAYED[name], 0.1, 6, rule, "cosine")
    result, recursion = compare(setting), recursion_in_force(setting.system, 0.1, rule)
    only_feedthrough = sum(
        cl.System([], part.feedthrough).delayed(delay) for delay, part in setting.system.parts
    )
    direct = cl.naive(only_feedthrough, result.x, 0.1, rule)
    for n in (1, 4, 5, 6, 19, 20, 21, 60):
        y = pytest.approx(result.naive[n], abs=1e-12)
        assert step.naive_sum(setting, 0.1, result, n).products.sum() == y
        assert step.worked_lines(recursion, result.x, n)[-1].total == y
        found = step.integrand(setting, 0.1, result, n, (0, n * 0.1))
        assert np.trapezoid(found.ruled, found.tau) + direct[n] == pytest.approx(result.naive[n], abs=2e-4)


def test_every_example_opens_where_the_recursion_is_well_ahead():
    for preset in PRESETS.values():
        naive, recursive = work.multiplications(preset.setting)
        assert naive[preset.n] >= 3 * recursive[preset.n]


def test_a_long_signals_tables_gain_the_cursors_row():
    explorer, view = opened(Setting(SYSTEMS["RC"], 1e-3, 20), "idea")
    explorer.results.cursor.n = 1237
    numbers, (stored, _) = np.frombuffer(view.panel.table["n"]).tolist(), view.panel.table["stored"]
    assert len(numbers) < 1100
    assert np.frombuffer(stored["values"])[numbers.index(1237)] == pytest.approx(1 - np.exp(-1.236) - 5e-4)


def test_a_download_has_the_shaded_area_of_the_cursors_sample():
    explorer, _ = opened(Setting(DELAYED["dead time"], 0.1, 6, "quadratic", "cosine"), "idea")
    area = held_at(explorer.results.input.chart, 31).curves[0]
    y = compare(explorer.scenario.setting).naive[31]
    assert np.trapezoid(area.y, area.x) == pytest.approx(y, abs=3e-3)


@pytest.mark.parametrize("is_hold", [False, True])
@pytest.mark.parametrize("system", [SYSTEMS["general"], DELAYED["half sine"]])
def test_a_new_rule_is_one_entry_in_the_table(monkeypatch, is_hold, system):
    rule = "cubic hold" if is_hold else "cubic"
    cubic = rules.Rule(rule, "three eighths", 4, is_hold, nodes=((0, 1), (0, 1, 2), (0, 1, 2, 3)))
    monkeypatch.setitem(rules.RULES, rule, cubic)
    explorer, _ = opened(Setting(system, 0.1, 6, "linear", "cosine"), "idea")
    explorer.sampling.rule.value = rule
    views = explorer.results.views
    for name in VIEWS:
        views.tabs.value = name
        assert all(view.chart.curves for view in views.panels[name].charts), name
    result, copied = compare(explorer.scenario.setting), {}
    exec(views.panels["recursion"].python.text, copied)
    assert copied["convolve"](result.x.tolist()) == pytest.approx(result.naive, abs=1e-12)
    assert f"y = {number(result.naive[36], 5)}" in text(views.panels["step"].recursive.value)
    assert rule in curves_of(views.panels["compare"].charts[2].chart)
    assert result.error.max() < 0.02 * result.peak


@pytest.mark.parametrize(("rule", "ours", "theirs"), [("linear", 15, 17), ("quadratic", 20, 23)])
def test_where_the_paper_counts_differently_the_page_says_so(rule, ours, theirs):
    said = text(opened(Setting(PAPER_EXAMPLE, rule=rule), "recursion")[1].cost.value)
    assert f"Multiplications, n = 120 {ours} " in said
    assert f"The paper counts {theirs} multiplications" in said
    assert not any(re.search(r"\d+ mult|(one|two) numbers?", preset.note) for preset in PRESETS.values())


@settings(max_examples=25)
@given(seeds)
def test_the_copied_python_runs_on_its_own(rng):
    system, rule, x = random_system(rng), str(rng.choice(RULES)), rng.normal(size=rng.integers(1, 30))
    recursion = recursion_in_force(system, 0.03, rule)
    copied = {"__builtins__": {"len": len, "range": range}}
    exec(python_listing(recursion), copied)
    y = cl.naive(system, x, 0.03, rule)
    assert copied["convolve"](x.tolist()) == pytest.approx(y, abs=1e-12 * np.abs(y).max())
    if rule in ("linear", "quadratic"):
        assert recursion.cost.multiplications <= paper.step_cost(system, rule).multiplications


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("n", [0, 1, 2, 3, 4, 5, 37, 60])
def test_one_step_arrives_at_the_same_sample_three_ways(rule, n):
    setting = Setting(SYSTEMS["general"], 0.1, 6, rule, "cosine")
    result, (_, view) = compare(setting), opened(setting, "step", sample=n)
    y, direct = result.recursive[n], 0.5 * result.x[n]
    summed = step.naive_sum(setting, 0.1, result, n)
    assert (len(summed.products), summed.products.sum()) == (n + 1, pytest.approx(y, abs=1e-13))
    assert step.worked_lines(recursion_in_force(setting.system, 0.1, rule), result.x, n)[
        -1
    ].total == pytest.approx(y, abs=1e-13)
    for line in printed_lines(view.recursive.value, "cl-scroll"):
        _, *sides = line.split("=")
        assert eval(sides[0]) == pytest.approx(eval(sides[-1]), rel=1e-3, abs=1e-4)
    if n:
        drawn = {curve.label: np.trapezoid(curve.y, curve.x) for curve in view.charts[0].chart.curves}
        area = drawn.get("rule's pieces", drawn.get("hold's pieces"))
        assert area + direct == pytest.approx(y, abs=2e-4)
        assert drawn["true"] + direct == pytest.approx(result.exact[n], abs=2e-4)


def test_simpsons_weights_are_written_out():
    _, view = opened(Setting(SYSTEMS["RC"], rule="quadratic"), "step", sample=5)
    assert re.findall(r"</th><td>([\d/]+)</td>", view.naive.value) == [
        "1/2",
        "5/6",
        "4/3",
        "2/3",
        "4/3",
        "1/3",
    ]


def test_far_along_a_long_signal_the_pieces_show_from_close_up():
    _, view = opened(Setting(SYSTEMS["RC"], 1e-3, 100, "quadratic"), "step", sample=90_001)
    assert "89,990 more" in view.naive.value
    view.charts[0].window = [89.9905, 90.001]
    edges = np.unique(view.charts[0].shown.curves[1].x)
    assert edges == pytest.approx(np.arange(89.989, 90.002, 0.002))


def curves_of(chart):
    return {curve.label: curve for curve in chart.curves}


@pytest.mark.parametrize("rule", ["zoh", "foh"])
def test_the_drawn_hold_is_what_the_rule_integrates(rule):
    setting = Setting(cl.System([cl.Term()]), 0.5, 6, rule, "sine", 1)
    result = compare(setting)
    drawn = curves_of(output_chart(setting, result))
    held, true = drawn[f"{rule} input"], drawn["input"]
    assert np.trapezoid(held.y, held.x) == pytest.approx(result.recursive[-1], abs=1e-13)
    assert (len(true.x) > 300, true.y) == (True, pytest.approx(np.sin(true.x), abs=1e-14))
    assert np.array_equal(drawn["samples"].y, result.x)


def slope(setting):
    return convergence_chart(setting, compare(setting)).title.partition(": ")[2]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, r"slope 2\.00"),
        ({"duration": 10_000}, r"slope 2\.00"),
        ({"dt": 5e-5}, r"slope 2\.00"),
        ({"rule": "zoh", "dt": 0.01}, r"slope (1\.0|0\.9)\d"),
        ({"rule": "quadratic", "dt": 0.02}, r"slope (4\.0|3\.9)\d even, (3\.0|2\.9)\d odd"),
        ({"rule": "foh", "input": "ramp"}, "no slope, only rounding is left"),
        ({"input": "impulse"}, "no slope, only rounding is left"),
        ({"input": "pulse", "dt": 1e-3}, "no slope, x switches later"),
        ({"dt": 0.7}, "no slope, Δt is too coarse"),
        ({"rule": "foh", "dt": 5}, "no slope, too few steps"),
        ({"input": "pulse", "input_time": 1.002, "dt": 0.01}, "no slope, not steady here"),
    ],
)
def test_the_slope_is_the_one_near_the_step_or_is_withheld(changes, expected):
    assert re.fullmatch(expected, slope(replace(OPENING.setting, **changes)))


@pytest.mark.parametrize(
    ("changes", "left_off"),
    [({}, ["zoh", "foh"]), ({"input": "ramp"}, ["foh"]), ({"input": "sine"}, []), ({"rule": "zoh"}, [])],
)
def test_rules_that_are_exact_are_named_instead_of_flattening_the_convergence_chart(changes, left_off):
    _, view = opened(replace(FRONT_PAGE.setting, **changes), "compare")
    assert [rule for rule in RULES if rule not in curves_of(view.charts[2].chart)] == left_off
    assert [rule for rule in RULES if rule in text(view.notes.value)] == left_off


def test_the_convergence_chart_its_slope_and_its_notes_share_their_runs(monkeypatch):
    runs = []

    def counted(system, x, dt, rule):
        runs.append((rule, dt))
        return cl.recursive(system, x, dt, rule)

    monkeypatch.setattr(slopes, "recursive", counted)
    slopes.convergence.cache_clear()
    chart = opened(OPENING.setting, "compare")[1].charts[2].chart
    assert "slope 2" in chart.title
    assert runs == [(rule, dt) for rule in rules.RULES for dt in curves_of(chart)[rule].x]


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("3", "It stores nothing"),
        ("exp(-0.5s)", "only a queue of the last 5 input samples"),
        ("exp(-0.5s)/(s+1)", "1 stored number, and a queue of the last 6 input samples"),
        ("1/(s+1)", "the whole past in 2 stored numbers"),
    ],
)
def test_the_idea_says_what_the_recursion_keeps(typed, words):
    assert words in opened(Setting(cl.System.from_text(typed), 0.1), "idea")[1].panel.table["recursiveWords"]


def test_each_stage_of_a_delayed_start_names_its_samples():
    _, view = opened(PRESETS["Dead time"].setting, "recursion")
    assert re.findall(r"(?:From|At) n = [^:]*", text(view.lines.value)) == [
        "From n = 0 to 7",
        "At n = 8",
        "At n = 9",
    ]


def test_the_error_charts_range_serves_the_sampling_error():
    result = compare(OPENING.setting)
    low, high = error_chart(OPENING.setting, result).ylim
    assert low < result.error.max() < high <= 1e5 * low


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("start", [0, 1, 1.013])
def test_a_sampled_impulse_has_its_area_under_every_rule(rule, start):
    signal = 3 * cl.signals.impulse().delayed(start)
    result = compare(Setting(cl.System([cl.Term()]), 0.05, 4, rule, "given", given=signal))
    assert result.recursive[-1] == pytest.approx(3)


def test_noise_is_seeded_and_does_not_depend_on_the_step():
    coarse, fine = (Setting(PAPER_EXAMPLE, dt, 500, input="noise").samples()[1] for dt in (0.1, 0.05))
    assert coarse == pytest.approx(fine[::2])
    assert fine.std() == pytest.approx(1, abs=0.05)
    other = Setting(PAPER_EXAMPLE, 0.05, 500, input="noise", noise_seed=2).samples()[1]
    assert abs(np.corrcoef(fine, other)[0, 1]) < 0.2


def test_the_frequency_view_is_the_response_to_a_sine():
    setting = Setting(SYSTEMS["RC"], 0.5, 60, "quadratic")
    gain, phase, plane = (view.chart for view in opened(setting, "frequency")[1].charts)
    true, ruled = gain.curves
    assert (gain.xlim[1], true.y) == (np.pi / 0.5, pytest.approx(1 / np.hypot(1, true.x)))
    t = setting.samples()[0]
    for k in (0, len(ruled.x) // 2, -9):
        y = cl.recursive(setting.system, np.cos(ruled.x[k] * t), 0.5, "quadratic")
        assert y[-1] == pytest.approx(
            ruled.y[k] * np.cos(ruled.x[k] * t[-1] + np.radians(phase.curves[1].y[k]))
        )
    marks = curves_of(plane)
    assert [*marks["poles"].x, *marks["mirror poles"].x] == pytest.approx([np.exp(-0.5), -np.exp(-0.5)])


@pytest.mark.parametrize(("text", "turn"), [("1/(s^2+4)", -180), ("(s^2+4)/(s+100)^2", 180)])
def test_the_phase_turns_at_an_undamped_root_as_at_a_damped_one(text, turn):
    true, _ = responses(cl.System.from_text(text), 0.01, "foh", (1.9, 2.1)).phases()
    assert true[-1] - true[0] == pytest.approx(turn, abs=1)
