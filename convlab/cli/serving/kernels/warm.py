"""The warm process, which forks a kernel whenever the server asks.

The server asks by passing one end of a new socket pair, on which it has written a line of JSON. The
kernel answers there with its process id once it is listening. Both keep the pair open, so that each sees
at once when the other has ended, whatever has become of the warm process.

A fork copies only the thread that calls it, so this process never starts a thread, an event loop or a
ZeroMQ context. Nor does it see a kernel's key: each kernel reads its own, after the fork.
"""

import gc
import json
import os
import select
import signal
import socket
import sys
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from convlab.cli.notebooks import EXPLORER
from convlab.cli.serving.kernels.preload import run_shipped_cells

QUIET_TIME = 2.0  # seconds without a request before preloading goes on, so that it slows no loading page
KERNEL_MODULES = ("ipykernel.kernelapp", "ipykernel.debugger", "ipywidgets", "numpy.random")


def main(requests: socket.socket, folder: Path) -> None:
    """Serve requests until the server closes the socket. Between them, preload the folder's notebooks."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that kernels which have ended leave no zombies
    # A kernel sets this as it starts, but matplotlib reads it on import, which here comes first.
    os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")
    sys.modules["debugpy"] = None  # type: ignore[assignment]  # a page has no debugger to load it for
    for module in KERNEL_MODULES:
        import_module(module)
    waiting = sorted(folder.glob("*.ipynb"))

    def preload(notebook: Path) -> None:
        if notebook in waiting:
            waiting.remove(notebook)
            run_shipped_cells(notebook)
            # The garbage collector writes to each object that it examines, so a fork would copy them all.
            gc.collect()
            gc.freeze()

    preload(folder / EXPLORER)
    pause = QUIET_TIME
    while True:
        if waiting and not select.select([requests], [], [], pause)[0]:
            preload(waiting[0])
            pause = 0
            continue
        pause = QUIET_TIME
        _, descriptors, _, _ = socket.recv_fds(requests, 1, 1)
        if not descriptors:
            return
        with socket.socket(fileno=descriptors[0]) as server, server.makefile("rb") as lines:
            request = json.loads(lines.readline())
            preload(folder / request["notebook"])
            if os.fork() == 0:
                requests.close()
                _become_kernel(server, request)


def _become_kernel(server: socket.socket, request: dict[str, Any]) -> NoReturn:
    try:
        os.setsid()  # a process group of its own, so that whatever a cell starts ends with the kernel
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        server.set_inheritable(False)
        threading.Thread(target=_end_with, args=[server], daemon=True).start()
        os.chdir(request["cwd"])
        _reseed()
        _run_kernel(server, request["arguments"])
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(1)  # never back into the warm process's loop


def _end_with(server: socket.socket) -> None:
    with suppress(OSError):
        server.recv(1)
    os.killpg(0, signal.SIGKILL)


def _reseed() -> None:
    """Every fork would otherwise draw the same numbers. Python's own `random` reseeds itself."""
    for name in ("numpy.random", "sympy.core.random"):
        if name in sys.modules:
            sys.modules[name].seed()


def _run_kernel(server: socket.socket, arguments: list[str]) -> None:
    import ipywidgets
    from ipykernel.kernelapp import IPKernelApp

    sys.argv[1:] = arguments
    app = IPKernelApp.instance()
    app.parent_handle = os.getppid()  # without one, it prints advice for someone who started it by hand
    app.initialize(arguments)
    app.poller = None  # that would end it with the warm process, but it belongs to the server
    ipywidgets.register_comm_target()  # it does this itself only when imported inside a kernel
    server.sendall(b"%d\n" % os.getpid())
    app.start()  # type: ignore[no-untyped-call]


if __name__ == "__main__":
    main(socket.socket(fileno=int(sys.argv[1])), Path(sys.argv[2]))
