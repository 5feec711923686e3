"""Spares the dashboard's kernels the messages that no page listens to.

As an IPython extension, this keeps widgets from sending anything while a cell is running.
The cells run before the page has connected, and the page then asks for the state of all widgets at once.
Hundreds of messages for each visitor would otherwise be written, sent and read for nobody.
"""

from typing import Any, ClassVar

import comm
from ipykernel.comm.comm import BaseComm
from ipykernel.ipkernel import IPythonKernel


class QuietKernel(IPythonKernel):
    """Does not announce that it is busy with a widget's message, which would delay the answer.

    A widget waits only for the word that the kernel is idle again, and a page has no status bar.
    """

    def _publish_status(self, status: str, channel: str, parent: Any = None) -> None:
        request = parent or self.get_parent(channel)  # type: ignore[no-untyped-call]
        if (status, request.get("msg_type")) != ("busy", "comm_msg"):
            super()._publish_status(status, channel, parent)  # type: ignore[no-untyped-call]


class _QuietComm(BaseComm):
    """A *comm* is the channel between one widget and the page."""

    cell_is_running: ClassVar[bool] = False
    # The server stands in for the page to fill an Output widget, so it must hear of those.
    _is_output = False

    def publish_msg(self, msg_type: str, data: Any = None, *more: Any, **named: Any) -> None:
        if msg_type == "comm_open" and data:
            self._is_output = data.get("state", {}).get("_model_name") == "OutputModel"
        if self._is_output or not self.cell_is_running:
            super().publish_msg(msg_type, data, *more, **named)  # type: ignore[no-untyped-call]


def load_ipython_extension(shell: Any) -> None:
    _QuietComm.kernel = shell.kernel  # a comm would learn this from its first message, and is mute without it
    comm.create_comm = _QuietComm
    shell.events.register("pre_run_cell", lambda _: setattr(_QuietComm, "cell_is_running", True))
    shell.events.register("post_run_cell", lambda _: setattr(_QuietComm, "cell_is_running", False))
