"""The policy for listening beyond loopback, checked without doing so."""

import socket

import pytest

from convlab.cli.serving import access
from convlab.cli.serving.access import Access, bind, choose_access

LOCAL = ["127.0.0.1", "127.8.8.8", "::1", "localhost"]
SHARED = ["0.0.0.0", "::", "192.0.2.7", "2001:db8::7", "classroom.example", "localhost.example", "0"]


@pytest.mark.parametrize("host", LOCAL)
def test_loopback_needs_no_token_but_answers_to_local_names_only(host):
    chosen = choose_access(host, None)
    assert (chosen.token, chosen.local_names_only) == ("", True)


@pytest.mark.parametrize("host", SHARED)
def test_any_other_host_gets_a_new_random_token(host):
    first, second = choose_access(host, None), choose_access(host, None)
    assert len(first.token) >= 16
    assert first.token != second.token
    assert not first.local_names_only


def test_a_token_on_loopback_gives_the_protections_of_a_shared_host():
    chosen = choose_access("127.0.0.1", True)
    assert len(chosen.token) >= 16
    assert not chosen.local_names_only


def test_only_an_explicit_option_drops_the_token():
    assert choose_access("0.0.0.0", False).token == ""
    for blank in ("", " ", "a&b"):
        with pytest.raises(ValueError, match="--token must be"):
            choose_access("0.0.0.0", blank)
    with pytest.raises(ValueError, match="--host must be"):
        choose_access("", None)


def test_printed_addresses(monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "lectern")
    assert Access("0.0.0.0", "t").url(80) == "http://127.0.0.1:80/?token=t"
    assert Access("0.0.0.0", "t").url(80, for_others=True) == "http://lectern:80/?token=t"
    assert Access("::1", "").url(80) == "http://[::1]:80/"


def test_a_busy_port_is_passed_over_or_reported(monkeypatch, capsys):
    with socket.create_server(("127.0.0.1", 0)) as holder:
        busy = holder.getsockname()[1]
        [listening] = bind("127.0.0.1", busy)
        with listening:
            assert capsys.readouterr().out == f"Port {busy} is busy; using {listening.getsockname()[1]}.\n"
        monkeypatch.setattr(access, "PORTS_TRIED", 1)
        with pytest.raises(OSError, match="all busy; choose another with --port"):
            bind("127.0.0.1", busy)
