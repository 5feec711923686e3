"""Runs a reading function in another process, under limits on memory and time.

Workbooks and MATLAB files are compressed, and state sizes that their libraries trust. A few kilobytes can
therefore ask for gigabytes, or crash the interpreter. Here that ends only the worker process.

The worker is a new interpreter, since `multiprocessing` would fork a kernel that has threads, or run the
user's script again. It is watched from outside, since only Linux enforces a `resource` limit on memory.
"""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

from convlab.measured.reading import worker
from convlab.measured.reading.errors import ReadError

Result = TypeVar("Result")

# What reading may take, in bytes of memory and seconds of processor time: the least, which any file gets,
# and the most. In between they grow with the file's size, by well over what sound files were seen to need.
MEMORY, MEMORY_PER_BYTE = (250e6, 3e9), 500
SECONDS, SECONDS_PER_BYTE = (5.0, 120.0), 2e-5
_POLL_SECONDS = 0.005


class WorkerStoppedError(RuntimeError):
    """The worker passed its limit on memory, or crashed. The message says which."""


def guarded(function: Callable[..., Result], data: bytes, *arguments: object, least: float = 0) -> Result:
    """`function(data, *arguments)`, as the worker computes it. `least` replaces the least memory allowed.

    What the function raises comes back as a RuntimeError, unless it is a ReadError.
    """
    if getattr(sys, "frozen", False):  # A bundled application has no interpreter to start.
        return function(data, *arguments)
    memory = min((least or MEMORY[0]) + MEMORY_PER_BYTE * len(data), MEMORY[1])
    seconds = min(SECONDS[0] + SECONDS_PER_BYTE * len(data), SECONDS[1])
    process = _take_idle_worker() or _Worker()
    try:
        reply: Result | Exception = process.call((function, data, *arguments), memory, seconds)
    except BaseException:  # An interrupt too must not leave it running.
        process.stop()
        raise
    _stop_idle_worker()
    _idle[os.getpid()] = process, time.monotonic()
    if isinstance(reply, Exception):
        raise reply
    return reply


class _Worker:
    def __init__(self) -> None:
        import psutil

        try:
            self.child = subprocess.Popen(
                [sys.executable, "-P", worker.__file__, *map(os.path.abspath, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},  # Idle threads would count as work.
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            self._requests, self._replies = cast(Any, self.child.stdin), cast(Any, self.child.stdout)
            # It says which process it is: on Windows, the child may be only a launcher.
            self._process = psutil.Process(pickle.load(self._replies))
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            raise ReadError(f"No process could be started to read the file ({error})") from error

    def call(self, request: tuple[object, ...], memory: float, seconds: float) -> Any:
        import psutil

        replies: list[object] = []
        exchange = threading.Thread(target=self._exchange, args=(request, replies), daemon=True)
        with contextlib.suppress(psutil.NoSuchProcess):
            memory_before, seconds_before = self._usage()
            exchange.start()
            while exchange.is_alive():
                memory_now, seconds_now = self._usage()
                if memory_now - memory_before > memory:
                    raise WorkerStoppedError(f"it needs more than {memory / 1e6:,.0f} MB of memory")
                if seconds_now - seconds_before > seconds:
                    raise TimeoutError(f"it needs more than {seconds:.3g} s of processor time")
                exchange.join(_POLL_SECONDS)
        if not replies:
            raise WorkerStoppedError("it is so damaged or so large that the library for it crashed")
        return replies[0]

    def _exchange(self, request: tuple[object, ...], replies: list[object]) -> None:
        with contextlib.suppress(OSError, ValueError, EOFError, pickle.UnpicklingError):  # It has ended.
            pickle.dump(request, self._requests)
            self._requests.flush()
            replies.append(pickle.load(self._replies))

    def _usage(self) -> tuple[int, float]:
        times = self._process.cpu_times()
        return self._process.memory_info().rss, times.user + times.system

    def stop(self) -> None:
        self.child.kill()
        with contextlib.suppress(OSError), self.child:  # Closes the pipes, and waits for the end.
            pass


# A worker is slow to start, so it is kept for the next file, with the time of its last use.
# The key is the id of our own process, because a forked copy of it must not share the worker.
_idle: dict[int, tuple[_Worker, float]] = {}


def _take_idle_worker() -> _Worker | None:
    process, last_used = _idle.pop(os.getpid(), (None, 0.0))
    # One that may be about to end of its own accord is not asked again.
    is_stale = time.monotonic() - last_used > worker.IDLE_SECONDS / 2
    if process and (is_stale or process.child.poll() is not None):
        process.stop()
        return None
    return process


@atexit.register
def _stop_idle_worker() -> None:
    if process := _take_idle_worker():
        process.stop()
