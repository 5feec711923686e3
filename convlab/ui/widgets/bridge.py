"""What only the browser can do: save a file, copy a link, and read the page's address."""

import anywidget
import traitlets

from convlab.ui.widgets.base import asset


class Bridge(anywidget.AnyWidget):
    _esm = asset("bridge.js")

    # What follows "#scenario=" in the address. A fragment, unlike a query, suits a preheated kernel.
    scenario = traitlets.Unicode().tag(sync=True)

    def download(self, name: str, content: bytes) -> None:
        self.send({"kind": "download", "name": name}, [content])

    def offer_link(self, scenario: str, notebook: str | None = None) -> None:
        """Copies and shows the dashboard's address for a scenario, in this notebook or one beside it."""
        self.send({"kind": "link", "scenario": scenario, "notebook": notebook})
