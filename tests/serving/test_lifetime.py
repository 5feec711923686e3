"""Kernels come and go with their visitors, and with the server."""

import http.client
import signal
import socket
import sys
from contextlib import ExitStack
from urllib.parse import urlsplit

import psutil
import pytest
import requests

from tests.serving.visitors import Visitor
from tests.support import servers


@pytest.fixture(scope="module")
def one_place(stand_ins):
    with servers.dashboard("--max-visitors", "1", "--grace", "1", "--course", stand_ins) as server:
        yield server


def wait_for_end(pid):
    servers.wait_until(lambda: not psutil.pid_exists(pid), "the kernel to end", timeout=15)


def begin_loading(server, notebook):
    return requests.get(server.at(f"voila/render/{notebook}"), stream=True, timeout=30)


def test_the_visitor_past_the_limit_is_told_and_gets_the_next_free_place(one_place):
    first = Visitor(one_place).connect()
    refusal = requests.get(one_place.url, timeout=30)
    assert refusal.status_code == 503
    assert "The dashboard is full" in refusal.text
    assert first.doubled(1) == ["2"]
    first.say_goodbye()
    second = Visitor(one_place)
    wait_for_end(first.pid)
    second.say_goodbye()


def test_a_reader_keeps_their_kernel_but_no_idle_connection_and_one_who_vanishes_loses_it(one_place):
    reader = Visitor(one_place).connect()
    idle = http.client.HTTPConnection(urlsplit(one_place.url).netloc, timeout=30)
    idle.request("GET", "/")
    assert idle.getresponse().read() == b""
    assert idle.sock.recv(1) == b""  # closed by the server, well past the grace
    idle.close()
    assert reader.doubled(3) == ["6"]
    reader.socket.shutdown()
    wait_for_end(reader.pid)


def test_giving_up_on_a_page_frees_its_place(one_place):
    with begin_loading(one_place, "01_lesson.ipynb") as waiting:
        assert waiting.status_code == 200
    next_visitor = servers.wait_until(lambda: admitted(one_place), "a free place", timeout=15)
    next_visitor.say_goodbye()


def admitted(server):
    try:
        return Visitor(server)
    except requests.HTTPError:
        return None


def test_without_a_token_only_local_names_are_answered(one_place):
    assert requests.get(one_place.url, headers={"Host": "elsewhere.example"}, timeout=30).status_code == 403
    listening = [
        c.laddr.ip for c in psutil.Process(one_place.process.pid).net_connections() if c.status == "LISTEN"
    ]
    assert listening == ["127.0.0.1"]


def test_the_start_of_windows_and_macos_hands_out_ready_explorers_that_end_when_left(stand_ins):
    with servers.dashboard("--no-fork", "--course", stand_ins) as server:
        [spare] = servers.wait_until(server.kernels, "a spare explorer")
        first, second = Visitor(server).connect(), Visitor(server, "01_lesson.ipynb").connect()
        assert server.warm_process() is None
        assert first.pid == spare.pid != second.pid
        refused = first.send("execute_request", {"code": "1", "silent": False})
        assert refused not in {message["parent_header"].get("msg_id") for message in first.move_slider(4)}
        assert second.doubled(4) == ["8"]
        first.say_goodbye()
        wait_for_end(first.pid)


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process on Windows")
@pytest.mark.parametrize("start", [[], ["--no-fork"]], ids=["forked", "ordinary"])
def test_it_starts_beside_a_busy_port_and_ctrl_c_leaves_nothing(stand_ins, tmp_path, start):
    with socket.create_server(("127.0.0.1", 0)) as holder:
        busy = holder.getsockname()[1]
        options = ["--port", busy, "--course", stand_ins, *start]
        with servers.dashboard(*options, env={"TMPDIR": str(tmp_path)}) as server:
            assert f"Port {busy} is busy; using {urlsplit(server.url).port}." in server.output()
            visitor = Visitor(server).connect()
            assert visitor.doubled(1) == ["2"]
            # One kernel is in use, one is in the middle of a cell, and one is just starting.
            with ExitStack() as loading:
                loading.enter_context(begin_loading(server, "endless.ipynb"))
                servers.wait_until((tmp_path / "running").exists, "the cell to start")
                (tmp_path / "running").unlink()
                before = set(server.kernels())
                loading.enter_context(begin_loading(server, "01_lesson.ipynb"))
                servers.wait_until(lambda: set(server.kernels()) - before, "another kernel")
                family = psutil.Process(server.process.pid).children(recursive=True)
                server.process.send_signal(signal.SIGINT)
                assert server.process.wait(20) == 0
            assert [member for member in family if member.is_running()] == []
            assert server.output().endswith("Press Ctrl-C to stop.\nStopped.\n")
            assert list(tmp_path.iterdir()) == []
