"""The peer of the explorer's drawing: the same charts through `interactive_output`, the usual way."""

import ipywidgets
from matplotlib import pyplot

from convlab.explorer import edits, work
from convlab.explorer.comparison import compare
from convlab.explorer.presets import FRONT_PAGE
from convlab.ui.chart import COLOURS, PENS
from convlab.ui.screens.charts import response_to_input_chart
from convlab.ui.screens.compare_view import compare_charts
from convlab.ui.screens.idea_view import totals_chart
from convlab.ui.screens.input_chart import held_at, input_chart


def draw(decay, tab):
    # Voilà can hang if an Output is filled while the cell runs, so the first picture waits for a move.
    if not decay:
        return
    scenario = edits.move_root(FRONT_PAGE, 0, complex(-decay, FRONT_PAGE.roots[0].place.imag))
    result = compare(scenario.setting)
    charts = [
        held_at(input_chart(scenario.setting, result), scenario.n),
        response_to_input_chart(scenario, result),
        *(compare_charts(scenario, result) if tab == "Accuracy" else [totals_chart(scenario.setting)]),
    ]
    figure = pyplot.figure(figsize=(9.6, 5.6), dpi=100, layout="constrained")
    below = [f"tab {n}" for n in range(len(charts) - 2)] + ["work"] * (tab == "The idea")
    panels = figure.subplot_mosaic([["input"] * len(below), ["output"] * len(below), below])
    if work_panel := panels.pop("work", None):
        draw_work(work_panel, scenario, result)
    for axes, chart in zip(panels.values(), charts, strict=True):
        for curve in chart.curves:
            pen, colour = PENS[curve.pen], COLOURS[curve.colour][0]
            if pen.shape == "area":
                axes.fill_between(curve.x, curve.y, label=curve.label, color=colour, alpha=pen.opacity)
                continue
            axes.plot(
                curve.x,
                curve.y,
                label=curve.label,
                color=colour,
                lw=pen.width,
                marker=pen.marker,
                alpha=pen.opacity,
            )
        axes.set(title=chart.title, xlabel=chart.xlabel, ylabel=chart.ylabel)
        axes.set(xscale="log" if chart.xlog else "linear", yscale="log" if chart.ylog else "linear")
        axes.set(xlim=chart.xlim, ylim=chart.ylim)
        axes.grid()
        axes.legend(loc="upper right")
    pyplot.show()


def draw_work(axes, scenario, result):
    """What the explorer shows as rows of squares, with the stored numbers."""
    counts = [each[scenario.n] for each in work.multiplications(scenario.setting)]
    stored = [values[scenario.n - lag] for _, lag, values in work.stored_numbers(scenario.setting, result)]
    axes.barh(["naive sum", "recursion"], counts)
    axes.set(title="Stored: " + ", ".join(f"{value:.3g}" for value in stored), xlabel="multiplications")


def screen(tab):
    slider = ipywidgets.FloatSlider(0, min=0, max=3, step=0.02)
    return ipywidgets.VBox(
        [slider, ipywidgets.interactive_output(draw, {"decay": slider, "tab": ipywidgets.fixed(tab)})]
    )
