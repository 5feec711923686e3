"""What a fork of the warm process does to become one visitor's kernel."""

import os
import signal
import socket
import sys
import threading
import traceback
from contextlib import suppress
from types import SimpleNamespace
from typing import Any, NoReturn

import ipywidgets
from ipykernel import ipkernel
from ipykernel.kernelapp import IPKernelApp

GLOBAL_GENERATORS = ("numpy.random", "sympy.core.random")  # Python's own `random` reseeds itself in a fork


class ForkedKernelApp(IPKernelApp):
    """Made once, in the warm process. It has no socket, thread or key until a fork calls `become_kernel`."""

    def read_options(self, options: list[str]) -> None:
        super().parse_command_line(options)

    def become_kernel(self, server: socket.socket, connection_file: str, cwd: str) -> NoReturn:
        try:
            os.setsid()  # a process group of its own, so that whatever a cell starts ends with the kernel
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            server.set_inheritable(False)
            threading.Thread(target=_end_with, args=[server], daemon=True).start()
            os.chdir(cwd)
            for name in GLOBAL_GENERATORS:  # or every visitor would draw the same numbers
                if name in sys.modules:
                    sys.modules[name].seed()
            self.connection_file = connection_file
            self.initialize()  # type: ignore[no-untyped-call]
            ipywidgets.register_comm_target()  # it does this itself only when imported inside a kernel
            server.sendall(b"%d\n" % os.getpid())
            self.start()  # type: ignore[no-untyped-call]
        except Exception:
            traceback.print_exc(file=sys.__stderr__)
        finally:
            os._exit(1)  # never back into the warm process's loop

    def parse_command_line(self, argv: Any = None) -> None:
        """`read_options` did this before the fork."""

    def init_poller(self) -> None:
        """The usual one would end the kernel with its parent, the warm process. `_end_with` replaces it."""
        self.parent_handle = os.getppid()  # without one, it prints advice for someone who started it by hand

    def init_path(self) -> None:
        """Unlike the warm process, cells may import from the course's folder, after the standard library."""
        installed = [place for place, folder in enumerate(sys.path) if folder.endswith("-packages")]
        sys.path.insert(min(installed, default=len(sys.path)), "")

    def init_kernel(self) -> None:
        # The kernel lists every module for its debugger. Python writes a reference count to each object that
        # it reads, so that alone would copy 12 MB of the shared memory. A page has no debugger.
        ipkernel.sys = SimpleNamespace(**vars(sys) | {"modules": {}})  # type: ignore[attr-defined,assignment]
        try:
            super().init_kernel()  # type: ignore[no-untyped-call]
        finally:
            ipkernel.sys = sys  # type: ignore[attr-defined]


def _end_with(server: socket.socket) -> None:
    with suppress(OSError):
        server.recv(1)
    os.killpg(0, signal.SIGKILL)
