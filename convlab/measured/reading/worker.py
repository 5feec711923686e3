"""The script that `guard.py` starts. It answers each pickled call on its input with the pickled result."""

import faulthandler
import os
import pickle
import sys
import types
from pathlib import Path

# It ends itself after this long without a call, or this long in one, in case its parent has gone.
IDLE_SECONDS, _BUSY_SECONDS = 20.0, 1_200.0


def serve() -> None:
    requests, replies = open(0, "rb"), open(os.dup(1), "wb")  # noqa: SIM115
    os.dup2(2, 1)  # What a library prints must not get among the replies.
    sys.path[:] = sys.argv[1:]
    # Empty stand-ins for our packages spare the time that importing the whole of convlab would take.
    packages = ("convlab.measured.reading", "convlab.measured", "convlab")
    for name, folder in zip(packages, Path(__file__).parents, strict=False):
        sys.modules[name] = types.ModuleType(name)
        sys.modules[name].__path__ = [str(folder)]
    from convlab.measured.reading.errors import ReadError

    reply: object = os.getpid()
    while True:
        pickle.dump(reply, replies, pickle.HIGHEST_PROTOCOL)  # This one does not copy arrays.
        replies.flush()
        faulthandler.dump_traceback_later(IDLE_SECONDS, exit=True)
        if not requests.peek(1):
            return
        faulthandler.dump_traceback_later(_BUSY_SECONDS, exit=True)
        function, *arguments = pickle.load(requests)
        try:
            reply = function(*arguments)
        except BaseException as error:  # Libraries raise many kinds, and a panic in Rust is no Exception.
            reply = (
                error if isinstance(error, ReadError) else RuntimeError(str(error) or type(error).__name__)
            )


if __name__ == "__main__":
    serve()
