"""The server's end of the warm process. `warm.py` describes what passes between them."""

import asyncio
import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

# Windows has no fork, and the system libraries of macOS are not safe in one.
CAN_FORK = sys.platform == "linux"
FORK_TIMEOUT = 60.0  # seconds; the first fork waits for the imports, on a machine that may be busy
MAX_RESTARTS = 3


class ForkedKernel:
    """A kernel that is not the server's child, with the methods of `subprocess.Popen` that Jupyter calls."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int, connection: socket.socket) -> None:
        self.pid = pid
        self._connection = connection

    def poll(self) -> int | None:
        """None while the kernel runs. Its true exit status is not known."""
        if self._connection.fileno() >= 0:
            try:
                self._connection.recv(1)  # the kernel writes no more, so this returns only once it has ended
            except BlockingIOError:
                return None
            except OSError:
                pass
            self._connection.close()
        return 1

    def wait(self) -> int | None:
        """Jupyter calls this only after `poll` has seen the end."""
        return self.poll()

    def send_signal(self, number: int) -> None:
        if self.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def terminate(self) -> None:
        self.send_signal(signal.SIGTERM)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)


class WarmProcess:
    """Forks kernels for the notebooks in `folder`. They inherit the environment as it is now."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._restarts = 0
        self._start()

    async def fork(self, notebook: str, connection_file: str, cwd: str) -> ForkedKernel | None:
        """A kernel that is listening, or None if the caller must start one the ordinary way."""
        process = self._process
        ours, theirs = socket.socketpair()
        try:
            request = {"notebook": notebook, "connection_file": connection_file, "cwd": cwd}
            ours.sendall(json.dumps(request).encode() + b"\n")
            ours.setblocking(False)
            with theirs:
                socket.send_fds(self._requests, [b"k"], [theirs.fileno()])
            answer = await asyncio.wait_for(asyncio.get_running_loop().sock_recv(ours, 32), FORK_TIMEOUT)
            return ForkedKernel(int(answer), ours)
        except (OSError, ValueError):  # it has died, or it has not answered in time
            ours.close()
            if process is self._process:  # several pages may be waiting, and the first to notice acts
                self._restart()
            return None

    def close(self) -> None:
        self._requests.close()
        self._process.kill()
        self._process.wait()

    def _start(self) -> None:
        self._requests, theirs = socket.socketpair()
        self._requests.setblocking(False)
        with theirs:
            self._process = subprocess.Popen(
                # -P: nothing is imported from the current folder.
                [sys.executable, "-P", "-m", f"{__package__}.warm", str(theirs.fileno()), str(self._folder)],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C is for the server, which then ends the others in order
            )

    def _restart(self) -> None:
        self.close()
        if self._restarts < MAX_RESTARTS:
            print(
                "The process that starts pages quickly had stopped, and is being restarted.", file=sys.stderr
            )
            self._restarts += 1
            self._start()
