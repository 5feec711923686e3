"""Running a student's function so that it cannot hang the kernel or flood the page.

It runs on a thread of its own, under a trace function that can stop it at any line. That needs no
signals, so it works on Windows and off the main thread. Only a single built-in operation that never
lets another thread run, such as `10**10**10`, is out of reach.
"""

from __future__ import annotations

import ctypes
import io
import re
import site
import sys
import sysconfig
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import redirect_stdout
from itertools import islice
from types import FrameType
from typing import Any, TypeVar

import numpy as np
import psutil

MOST_LINES = 500_000
MOST_SECONDS = 3
MOST_SECONDS_IN_ALL = 15
MOST_BYTES = 300 * 2**20
_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.5
_NOT_THE_STUDENTS = (
    sysconfig.get_path("stdlib"),
    *site.getsitepackages(),
    site.getusersitepackages(),
    "<frozen",
    __file__,
)
# What Python's own words for an error usually come to, in these exercises.
_ADVICE = {
    "^IndexError": "With $N$ samples the last index is $N - 1$, and the powers run from 0 to $D$.",
    r"for \^|bitwise_xor": "In Python a power is written `**`, not `^`.",
    "'NoneType'": "Something is `None`: a helper lacks its `return`, or you kept what `append` returns.",
    "object is not callable": "Round brackets call a function. An index needs `[ ]`, and a product `*`.",
    "^RecursionError": "A function that calls itself must come down to a first step, where it stops.",
}
# convlab's functions that would do an exercise's work for it.
_READY_MADE = re.compile(r"recursive|naive|closed_loop|convolve|(linear|quadratic)_recursion|Convolver\.\w+")
# Printing and warnings are silenced for the whole process, so two checks must not overlap.
_ONE_AT_A_TIME = threading.RLock()

_Result = TypeVar("_Result")
Watcher = Callable[[FrameType, str], None]


class DidNotReturn(Exception):
    """The function raised an error, was stopped or left its work to convlab. The text says which."""


class _Stop(BaseException):
    """Raised inside the student's code, where `except Exception` does not catch it."""

    def __init__(self, resume_tracing: Callable[[], None]) -> None:
        self._resume_tracing = resume_tracing

    def __del__(self) -> None:
        # Python drops a trace function that raises. If a bare `except:` swallows this error, tracing
        # must come back, to raise another on the next line, which is outside that `try`.
        self._resume_tracing()


class _Silence(io.TextIOBase):
    used = False

    def write(self, text: str) -> int:
        self.used = True
        return len(text)


class Runner:
    """Calls the function, within the limits. `supervised` makes one."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        self.lines = 0  # of the student's own code, in the latest call
        self.given = ""  # the inputs of the latest call, in words
        self._output = _Silence()
        self._watcher: Watcher | None = None
        self._thread: int | None = None  # set while the function runs
        self._calls = 0
        self._stopped_because = ""
        self._ready_made = ""  # the function of convlab's that it called

    @property
    def has_printed(self) -> bool:
        return self._output.used

    @property
    def was_stopped(self) -> bool:
        return bool(self._stopped_because)

    def call(self, arguments: Sequence[Any], given: str, watcher: Watcher | None = None) -> object:
        """`watcher(frame, event)` sees each line of the student's code, and each call of a library."""
        self.lines, self.given, self._watcher = 0, given, watcher
        self._thread, self._calls = threading.get_ident(), self._calls + 1
        try:
            sys.settrace(self._trace)
            try:
                returned = self.function(*arguments)
                # A generator does its work only when asked, and that too must be within the limits.
                return list(islice(returned, MOST_LINES)) if isinstance(returned, Iterator) else returned
            finally:
                sys.settrace(None)
                self._thread = None
        except BaseException as error:
            message = self._stop_message(_place(error)) if self._stopped_because else self._crash(error)
        raise DidNotReturn(message)  # out here, so that the function's frames and their memory are let go

    def _trace(self, frame: FrameType, event: str, _: object) -> Any:
        own = not frame.f_code.co_filename.startswith(_NOT_THE_STUDENTS)
        if event == "call" and str(frame.f_globals.get("__name__")).startswith("convlab."):
            if _READY_MADE.fullmatch(name := frame.f_code.co_qualname):
                self._ready_made = name.partition(".")[0]
                self._stopped_because = "it called convlab"
                raise _Stop(self._resume_tracing)
        elif event == "line":
            self.lines += 1
            if self.lines > MOST_LINES:
                self._stopped_because = f"it had run {MOST_LINES:,} lines"
            if self._stopped_because:
                raise _Stop(self._resume_tracing)
        if self._watcher and event == ("line" if own else "call"):
            self._watcher(frame, event)
        return self._trace if own else None

    def _resume_tracing(self) -> None:
        if threading.get_ident() == self._thread:
            for frame, _ in traceback.walk_stack(sys._getframe()):
                if not frame.f_code.co_filename.startswith(_NOT_THE_STUDENTS):
                    frame.f_trace = self._trace
                if frame.f_code is Runner.call.__code__:
                    break
            sys.settrace(self._trace)

    def _stop_message(self, place: str = "") -> str:
        if self._ready_made:
            return (
                f"Your function leaves the work to convlab's `{self._ready_made}`. The exercise is to write "
                "the steps yourself. To compare your result with convlab's, do so outside the function."
            )
        return (
            f"Your function did not finish, and was stopped{place} when {self._stopped_because}. "
            f"Check that every loop moves towards its end. It was given {self.given}."
        )

    def _crash(self, error: BaseException) -> str:
        said = f"{type(error).__name__}: {error}"
        advice = next((f" {text}" for pattern, text in _ADVICE.items() if re.search(pattern, said)), "")
        return (
            f"Your function raised {type(error).__name__}{_place(error)}: {_quoted(str(error))}.{advice} "
            f"It was given {self.given}."
        )

    def _watch(self, worker: threading.Thread) -> None:
        """Wait for the worker, or until a limit is passed."""
        process = psutil.Process()
        memory, in_call, in_all = process.memory_info().rss, 0.0, 0.0
        while worker.is_alive() and not self._stopped_because:
            began, calls, modules = time.monotonic(), self._calls, len(sys.modules)
            worker.join(_POLL_SECONDS)
            if self._thread is None or len(sys.modules) != modules:  # an import is not the student's doing
                in_call = 0.0
                continue
            waited = time.monotonic() - began
            in_call, in_all = in_call + waited if calls == self._calls else 0.0, in_all + waited
            if process.memory_info().rss - memory > MOST_BYTES:
                self._stopped_because = f"it had filled {MOST_BYTES // 2**20} MB of memory"
            elif in_call > MOST_SECONDS:
                self._stopped_because = f"it had run for {MOST_SECONDS} s"
            elif in_all > MOST_SECONDS_IN_ALL:
                self._stopped_because = f"its trials had taken {MOST_SECONDS_IN_ALL} s"

    def _end(self, worker: threading.Thread) -> None:
        worker.join(_GRACE_SECONDS)
        if thread := self._thread:  # No new line comes inside a library, or in `while True: pass`.
            ctypes.pythonapi.PyThreadState_SetAsyncExc(
                ctypes.c_ulong(thread), ctypes.py_object(KeyboardInterrupt)
            )
            worker.join(_GRACE_SECONDS)


def supervised(function: Callable[..., Any], experiment: Callable[[Runner], _Result]) -> _Result:
    """The result of `experiment(runner)`, which may raise DidNotReturn."""
    runner, outcome = Runner(function), Future[_Result]()

    def work() -> None:
        try:
            with np.errstate(all="ignore"):
                outcome.set_result(experiment(runner))
        except BaseException as error:
            outcome.set_exception(error)

    worker = threading.Thread(target=work, name="convlab exercise", daemon=True)
    with _ONE_AT_A_TIME, redirect_stdout(runner._output), warnings.catch_warnings(action="ignore"):
        worker.start()
        try:
            runner._watch(worker)
        finally:  # also when the student interrupts the kernel
            runner._stopped_because = runner._stopped_because or "it was interrupted"
        runner._end(worker)
    if worker.is_alive():  # It is waiting for something, and will stop when that comes.
        raise DidNotReturn(runner._stop_message())
    return outcome.result()


def _place(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if not frame.filename.startswith(_NOT_THE_STUDENTS)]
    if not own:
        return ""
    return f" at line {own[-1].lineno}" + (f" ({_quoted(own[-1].line)})" if own[-1].line else "")


def _quoted(text: str) -> str:
    """The student's text, which must not be read as mathematics."""
    return "`" + (text[:200].replace("`", "'") or " ") + "`"
