"""Where a server listens, and who may come in."""

import errno
import ipaddress
import re
import secrets
import socket
from dataclasses import dataclass

LOOPBACK = "127.0.0.1"
HIGHEST_PORT = 65_535
PORTS_TRIED = 50
TOKEN_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # no look-alikes: it is copied from a projector


@dataclass(frozen=True)
class Access:
    host: str
    token: str  # empty when none is asked for

    @property
    def local_names_only(self) -> bool:
        """With no token, refusing other Host headers is what keeps web sites out (DNS rebinding)."""
        return is_loopback(self.host) and not self.token

    def url(self, port: int, *, for_others: bool = False) -> str:
        """The address to open, from this computer or from another."""
        name = self.host
        if name in ("0.0.0.0", "::"):
            name = socket.gethostname() if for_others else {"0.0.0.0": LOOPBACK, "::": "::1"}[name]
        if ":" in name:
            name = f"[{name}]"
        return f"http://{name}:{port}/" + (f"?token={self.token}" if self.token else "")


def choose_access(host: str, token: str | bool | None) -> Access:
    """`token` is the token itself, True for a random one, False for none, or None to go by the host."""
    if not host.strip():
        raise ValueError("--host must be an address or a name, such as 0.0.0.0, not empty")
    if isinstance(token, str):
        if not re.fullmatch(r"[A-Za-z0-9._~-]{1,200}", token):
            raise ValueError(f"--token must be 1 to 200 letters, digits or any of . _ ~ -, not {token!r}")
        return Access(host, token)
    wanted = not is_loopback(host) if token is None else token
    return Access(host, _random_token() if wanted else "")


def is_loopback(host: str) -> bool:
    """Any name but `localhost` counts as reachable by others, whatever it resolves to today."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def bind(host: str, wanted_port: int) -> list[socket.socket]:
    """Listen on the first free port from `wanted_port` up."""
    from tornado.netutil import bind_sockets

    last = min(wanted_port + PORTS_TRIED - 1, HIGHEST_PORT)
    for port in range(wanted_port, last + 1):
        try:
            sockets = bind_sockets(port, host)
        except OSError as error:
            # Windows reports a port that is held exclusively as forbidden.
            if error.errno in (errno.EADDRINUSE, getattr(errno, "WSAEACCES", errno.EADDRINUSE)):
                continue
            raise OSError(f"cannot listen on {host}, port {port}: {error.strerror}") from error
        if port != wanted_port:
            print(f"Port {wanted_port} is busy; using {port}.")
        return sockets
    raise OSError(f"ports {wanted_port} to {last} are all busy; choose another with --port")


def _random_token() -> str:
    """Four groups of four letters: 79 bits."""
    return "-".join("".join(secrets.choice(TOKEN_LETTERS) for _ in range(4)) for _ in range(4))
