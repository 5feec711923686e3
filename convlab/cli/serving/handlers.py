"""The dashboard's own answers to requests."""

import asyncio
import json
from html import escape
from http.client import responses
from pathlib import Path
from string import Template
from typing import Any

from jupyter_server.auth.login import LoginFormHandler
from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.services.kernels.connection.base import (
    deserialize_binary_message,
    deserialize_msg_from_ws_v1,
)
from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from tornado import web
from tornado.iostream import StreamClosedError

from convlab.cli.notebooks import EXPLORER
from convlab.cli.serving.room import Room, Visit
from convlab.cli.serving.text import END_OF_PAGE, PageTexts

NOTICE = Template(Path(__file__).with_name("notice.html").read_text(encoding="utf-8"))
RETRY_SECONDS = 15
KEEP_ALIVE = 10.0  # seconds between signs of life while outputs are awaited, for browsers and proxies
WIDGET_MESSAGES = ("comm_msg", "comm_close", "comm_info_request", "kernel_info_request")


class Handler(JupyterHandler):
    """Answers in plain words, on a page that needs nothing else."""

    @property
    def room(self) -> Room:
        room: Room = self.settings["room"]
        return room

    def notice(self, title: str, body_html: str) -> None:
        self.set_header("Content-Type", "text/html; charset=utf-8")
        self.finish(NOTICE.substitute(title=escape(title), body=body_html))

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        self.notice(responses.get(status_code, "Error"), '<p><a href="/">Go to the explorer</a></p>')


class NotFound(Handler):
    @web.authenticated
    def get(self) -> None:
        raise web.HTTPError(404)


class RedirectToExplorer(Handler):
    @web.authenticated
    def get(self) -> None:
        """The token is in a cookie by now, and so stays out of the links that visitors copy."""
        self.redirect(f"/voila/render/{EXPLORER}")


class Login(Handler, LoginFormHandler):
    def _render(self, message: object = None) -> None:
        # A form with no action posts to the page's own address, which keeps a scenario's fragment.
        self.notice(
            "Enter the token",
            f"""<form method="post">{self.xsrf_form_html()}
            <p><label for="token">Your teacher has the token for this dashboard.</label></p>
            <p><input id="token" name="password" required autofocus autocomplete="off" autocapitalize="none"
                spellcheck="false"> <button>Enter</button></p>
            {'<p role="alert">That is not the token. Try again.</p>' if message else ""}</form>""",
        )


class Notebook(Handler):
    """A page of the course. Its text goes out at once, and its outputs when the visitor's kernel has run."""

    page: Visit | None = None

    @web.authenticated
    async def get(self, name: str) -> None:
        texts: PageTexts = self.settings["texts"]
        if name not in texts.names():
            raise web.HTTPError(404)
        self.set_header("Cache-Control", "no-store")
        text = await texts.get(name)
        if not text.html:
            self.set_status(500)
            self.notice(f"{name} cannot be shown", "<p>The dashboard's terminal gives the cause.</p>")
            return
        self.page = self.room.admit(text)
        if self.page is None:
            self._turn_away()
            return
        self.set_header("Content-Type", "text/html; charset=utf-8")
        self.xsrf_token  # noqa: B018  (reading it sets the cookie that the page needs to say goodbye)
        try:
            await self._send(self.page)
        except StreamClosedError:
            self.on_connection_close()
        self.room.delivered(self.page)
        self.page = None

    async def _send(self, page: Visit) -> None:
        self.write(page.text.for_kernel(page.kernel_id))
        while not page.task.done():
            self.write("\n")
            await self.flush()
            await asyncio.wait([page.task], timeout=KEEP_ALIVE)
        if not page.task.cancelled():
            self.write(page.task.result() + END_OF_PAGE)
            await self.flush()

    def on_connection_close(self) -> None:
        if self.page is not None:
            self.room.leave(self.page.kernel_id)

    def _turn_away(self) -> None:
        self.set_status(503)
        self.set_header("Retry-After", RETRY_SECONDS)
        self.notice(
            "The dashboard is full",
            f"""<p>Every place is taken (the limit is {self.room.capacity}). Each open tab takes one, so close
            any you no longer need. This page tries again every {RETRY_SECONDS} seconds.</p>
            <script>setTimeout(() => location.reload(), {RETRY_SECONDS * 1000})</script>""",
        )


class Goodbye(Handler):
    """A page reports that it is being closed."""

    @web.authenticated
    def post(self, kernel_id: str) -> None:
        self.room.leave(kernel_id)
        self.set_status(204)


class WidgetChannel(KernelWebsocketHandler):
    """The line from a page to its kernel. It carries the traffic of existing widgets and nothing else."""

    async def pre_get(self) -> None:
        # A running kernel broadcasts each cell's code and traceback, which are not for visitors.
        if self.current_user and not self.settings["room"].has_run(self.kernel_id):
            raise web.HTTPError(404)
        await super().pre_get()  # type: ignore[no-untyped-call]

    def on_message(self, message: str | bytes) -> None:
        try:
            allowed = is_widget_traffic(*self._header_and_content(message))
        except Exception:  # whatever cannot be read is not passed on
            allowed = False
        if allowed:
            super().on_message(message)  # type: ignore[no-untyped-call]

    def _header_and_content(self, message: str | bytes) -> tuple[Any, Any]:
        if self.selected_subprotocol:
            _, parts = deserialize_msg_from_ws_v1(message)  # type: ignore[no-untyped-call]
            return json.loads(parts[0]), json.loads(parts[3])
        whole = (deserialize_binary_message if isinstance(message, bytes) else json.loads)(message)
        return whole["header"], whole["content"]


def is_widget_traffic(header: dict[str, Any], content: dict[str, Any]) -> bool:
    if header["msg_type"] == "comm_open":
        # A page opens this one to fetch the widgets' state. Any other would build objects in the kernel.
        return bool(content["target_name"] == "jupyter.widget.control")
    return header["msg_type"] in WIDGET_MESSAGES
