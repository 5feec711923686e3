"""The server's own line to a kernel, over which it runs a notebook's cells."""

from typing import Any

import zmq
from jupyter_client.asynchronous.client import AsyncKernelClient
from traitlets import Type

# The class has another name in the older jupyter_client that Colab has.
_UsualChannel: Any = AsyncKernelClient.shell_channel_class.klass


class ShellChannel(_UsualChannel):  # type: ignore[misc]
    """Does not miss a reply that arrives while it is sending.

    ZeroMQ signals only once that a socket has news, and sending can use that signal up. The server sends
    while it waits for a cell whenever the cell fills an Output widget, and would then wait for ever.
    """

    def send(self, msg: dict[str, Any]) -> None:
        super().send(msg)
        self.socket.get(zmq.EVENTS)  # Asking for the news wakes whoever is waiting for it.


class CellClient(AsyncKernelClient):
    shell_channel_class = Type(ShellChannel)
