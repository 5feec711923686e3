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
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from convlab.cli.serving.kernels import KERNEL_OPTIONS
from convlab.cli.serving.kernels.preload import run_shipped_cells
from convlab.course.syllabus import EXPLORER, NOT_DRAFTS, notebook_folder

QUIET_TIME = 2.0  # seconds without a request before preloading goes on, so that it slows no loading page
# What a kernel imports as it starts. Other versions of IPython lack some of these.
KERNEL_MODULES = (
    "convlab.cli.serving.kernels.quiet",
    "cProfile",
    "faulthandler",
    "importlib.readers",
    "ipykernel.debugger",
    "IPython.core.completerlib",
    "IPython.core.debugger",
    "IPython.core.logger",
    "IPython.core.oinspect",
    "IPython.extensions.storemagic",
    "numpy.random",
    "pstats",
    "tornado.platform.asyncio",
)


def main(requests: socket.socket, folder: Path) -> None:
    """Serve requests until the server closes the socket. Between them, preload the folder's notebooks."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that kernels which have ended leave no zombies
    # A kernel sets this as it starts, but matplotlib reads it on import, which here comes first.
    os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")
    sys.modules["debugpy"] = None  # type: ignore[assignment]  # a page has no debugger to load it for
    from convlab.cli.serving.kernels.forked import ForkedKernelApp

    for module in KERNEL_MODULES:
        with suppress(ImportError):
            import_module(module)
    app = ForkedKernelApp.instance()
    app.read_options(KERNEL_OPTIONS)
    explorer = folder / EXPLORER if (folder / EXPLORER).is_file() else notebook_folder() / EXPLORER
    waiting = sorted({explorer, *folder.glob(NOT_DRAFTS)})

    def preload(notebook: Path) -> None:
        if notebook in waiting:
            waiting.remove(notebook)
            run_shipped_cells(notebook)
            # The garbage collector writes to each object that it examines, so a fork would copy them all.
            gc.collect()
            gc.freeze()

    preload(explorer)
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
                app.become_kernel(server, request["connection_file"], request["cwd"])


if __name__ == "__main__":
    main(socket.socket(fileno=int(sys.argv[1])), Path(sys.argv[2]))
