"""Buttons that save a screen's numbers and its figure."""

from collections.abc import Callable, Iterable
from functools import partial

import ipywidgets

from convlab.core.support.arrays import Floats
from convlab.measured.export import columns_to_csv
from convlab.ui.chart import Chart
from convlab.ui.widgets.base import button, reported_in
from convlab.ui.widgets.bridge import Bridge
from convlab.ui.widgets.chart_view import ChartView
from convlab.ui.widgets.menu import menu


def download_buttons(
    bridge: Bridge,
    message: ipywidgets.HTML,
    columns: Callable[[], dict[str, Floats]],
    views: Iterable[ChartView],
) -> ipywidgets.Box:
    """`views` is gone through at each download, so a list that changes gives the charts of the moment."""

    def charts() -> list[Chart]:
        return [chart for view in views if (chart := view.shown)]

    return menu("Download", *download_items(bridge, message, columns, charts, "{format}"))


def download_items(
    bridge: Bridge,
    message: ipywidgets.HTML,
    columns: Callable[[], dict[str, Floats]],
    charts: Callable[[], list[Chart]],
    label: str = "Download the {what} as {format}",
) -> list[ipywidgets.Button]:
    def save(format: str) -> None:
        # Only a download needs matplotlib, which is slow to load.
        from convlab.ui.drawing import export_charts

        with reported_in(message):
            content = columns_to_csv(columns()) if format == "csv" else export_charts(charts(), format)
            bridge.download(f"convlab.{format}", content)

    formats = {"csv": "numbers", "png": "charts", "svg": "charts"}
    return [
        button(
            label.format(what=what, format=name.upper()), partial(save, name), f"The {what} as {name.upper()}"
        )
        for name, what in formats.items()
    ]
