"""Small stand-in notebooks, and a visitor who speaks to the dashboard as a browser would."""

import json
import re
import uuid

import nbformat
import requests
import websocket
from jupyter_server.services.kernels.connection.base import (
    deserialize_binary_message,
    deserialize_msg_from_ws_v1,
    serialize_msg_to_ws_v1,
)

COUNTER = """
import os
import ipywidgets as widgets

SECRET_SOURCE = "only a <lesson> shows its code"
slider, doubled = widgets.IntSlider(description="n"), widgets.Label("0")
slider.observe(lambda change: setattr(doubled, "value", str(2 * change.new)), "value")
print(f"pid={os.getpid()} threads={os.environ['OPENBLAS_NUM_THREADS']} slider={slider.model_id}")
print(f"scenario={os.environ.get('CONVLAB_SCENARIO')}; lab_code={os.environ.get('LAB_CODE')}")
widgets.VBox([slider, doubled, widgets.Button(icon="check", description="Check")])
"""
ENDLESS = """
import pathlib, tempfile, time
pathlib.Path(tempfile.gettempdir(), "running").touch()
time.sleep(600)
"""
LAB_ONLY = {"tags": ["lab-only"]}


def write_notebooks(folder):
    pages = {
        "explorer.ipynb": "# Stand-in\n[next](01_lesson.ipynb)",
        "01_lesson.ipynb": "# A <lesson>\n$e^{-t}$ [back](explorer.ipynb)",
    }
    for name, prose in pages.items():
        cells = [
            nbformat.v4.new_markdown_cell(f'{prose} <span class="cl-lab-only">Run all cells</span>'),
            nbformat.v4.new_markdown_cell("LAB_PROSE", metadata=LAB_ONLY),
            nbformat.v4.new_code_cell("import os; os.environ['LAB_CODE'] = 'ran'", metadata=LAB_ONLY),
            nbformat.v4.new_code_cell(COUNTER),
        ]
        write_notebook(folder / name, cells)
    write_notebook(folder / "endless.ipynb", [nbformat.v4.new_code_cell(ENDLESS) for _ in range(2)])
    return folder


def write_notebook(path, cells):
    kernel = {"name": "python3", "language": "python", "display_name": "Python 3"}
    nbformat.write(nbformat.v4.new_notebook(cells=list(cells), metadata={"kernelspec": kernel}), path)


class Visitor:
    """Has opened a notebook that has the COUNTER cell."""

    def __init__(self, server, notebook=None):
        self.server, self.http = server, requests.Session()
        self.http.trust_env = False  # no proxy
        response = self.http.get(
            server.at(f"voila/render/{notebook}") if notebook else server.url, timeout=90
        )
        response.raise_for_status()
        self.html = response.text
        self.kernel_id = re.search(r'"kernelId": "(.*?)"', self.html)[1]
        self.pid = int(re.search(r"pid=(\d+)", self.html)[1])
        self.slider = re.search(r"slider=(\w+)", self.html)[1]

    def connect(self, subprotocols=None):
        address = f"{self.server.origin.replace('http', 'ws')}/api/kernels/{self.kernel_id}/channels"
        self.socket = websocket.create_connection(
            f"{address}?session_id={uuid.uuid4().hex}",
            cookie="; ".join(f"{name}={value}" for name, value in self.http.cookies.items()),
            subprotocols=subprotocols,
            http_no_proxy=["127.0.0.1"],
            timeout=60,
        )
        return self

    def send(self, kind, content, channel="shell"):
        header = {
            "msg_id": uuid.uuid4().hex,
            "msg_type": kind,
            "session": "s",
            "username": "",
            "version": "5.3",
        }
        parts = {"header": header, "parent_header": {}, "metadata": {}, "content": content}
        if self.socket.getsubprotocol():
            packed = [json.dumps(part).encode() for part in parts.values()]
            self.socket.send_binary(serialize_msg_to_ws_v1(packed, channel))
        else:
            self.socket.send(json.dumps(parts | {"channel": channel}))
        return header["msg_id"]

    def receive(self):
        raw = self.socket.recv()
        if self.socket.getsubprotocol():
            header, parent, _, content = map(json.loads, deserialize_msg_from_ws_v1(raw)[1][:4])
            return {"header": header, "parent_header": parent, "content": content}
        return deserialize_binary_message(raw) if isinstance(raw, bytes) else json.loads(raw)

    def move_slider(self, value):
        """Returns all that the kernel sends until it has dealt with the move."""
        move = self.send(
            "comm_msg", {"comm_id": self.slider, "data": {"method": "update", "state": {"value": value}}}
        )
        messages = []
        while True:
            messages.append(message := self.receive())
            if message["parent_header"].get("msg_id") == move and message["content"] == {
                "execution_state": "idle"
            }:
                return messages

    def doubled(self, value):
        """The labels that change when the slider is moved."""
        updates = [message["content"].get("data", {}) for message in self.move_slider(value)]
        return [update["state"]["value"] for update in updates if update.get("method") == "update"]

    def say_goodbye(self):
        address = f"{self.server.origin}/voila/api/shutdown/{self.kernel_id}"
        self.http.post(address, data={"_xsrf": self.http.cookies["_xsrf"]}, timeout=30).raise_for_status()
