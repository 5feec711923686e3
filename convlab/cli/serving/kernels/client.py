"""The client through which the server has a kernel run a notebook's cells."""

from typing import Any

import zmq
from jupyter_client.asynchronous.client import AsyncKernelClient
from traitlets import Type

# The class has another name in the older jupyter_client that Colab has.
_UsualChannel: Any = AsyncKernelClient.shell_channel_class.klass


class ShellChannel(_UsualChannel):  # type: ignore[misc]
    """Does not miss a reply that arrives while it is sending.

    ZeroMQ signals only once that a message has arrived, and sending on the same socket can clear that signal.
    The server sends whenever a running cell fills an Output widget, and could then wait for ever.
    """

    def send(self, msg: dict[str, Any]) -> None:
        super().send(msg)
        self.socket.get(zmq.EVENTS)  # Reading the socket's events wakes a task that waits for a message.


class CellClient(AsyncKernelClient):
    shell_channel_class = Type(ShellChannel)
