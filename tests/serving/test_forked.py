"""Kernels that are forked from the warm process share its imports and nothing else."""

import re
import shutil
import signal

import psutil
import pytest
from nbformat.v4 import new_code_cell

from convlab.cli.serving.kernels.forking import CAN_FORK, MAX_RESTARTS
from convlab.course.syllabus import notebook_folder
from tests.serving.visitors import COUNTER, Visitor, write_notebook
from tests.support import servers

pytestmark = pytest.mark.skipif(not CAN_FORK, reason="kernels are forked only on Linux")

PRIVATE_STATE = """
import os, random, subprocess, sys, tempfile, uuid
print("preloaded", "convlab.course.derivations" in sys.modules, "convlab.ui.lessons.exercise" in sys.modules)
import numpy, sympy.core.random, own_module
session = get_ipython().kernel.session
for value in [
    session.key.hex(), session.session, os.getpgid(0), random.random(), numpy.random.random(),
    sympy.core.random.random(), uuid.uuid4().hex, next(tempfile._get_candidate_names()), own_module.DRAWN,
]:
    print(f"state={value};")
print(f"helper={subprocess.Popen(['sleep', '600']).pid}")
"""
LESSON = "02_real_pole.ipynb"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    shutil.copy(notebook_folder() / LESSON, folder)
    (folder / "own_module.py").write_text("import numpy\nDRAWN = numpy.random.default_rng().random()")
    write_notebook(folder / "explorer.ipynb", [new_code_cell(COUNTER)])
    write_notebook(folder / "state.ipynb", [new_code_cell(PRIVATE_STATE), new_code_cell(COUNTER)])
    with servers.dashboard("--course", folder) as running:
        assert "widget-view" in Visitor(running).http.get(running.at(f"voila/render/{LESSON}")).text
        yield running


def wait_for_end(processes):
    def is_alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    servers.wait_until(lambda: not any(map(is_alive, processes)), "the processes to end", timeout=30)


def test_visitors_share_the_imports_but_no_key_or_random_state(server):
    first, second = (Visitor(server, "state.ipynb") for _ in range(2))
    for visitor in (first, second):
        assert psutil.Process(visitor.pid).parent() == server.warm_process()
        assert "preloaded True True" in visitor.html
    states = [re.findall("state=(.*);", visitor.html) for visitor in (first, second)]
    assert len(states[0]) == 9
    assert [one for one, other in zip(*states, strict=True) if one == other] == []


def test_the_warm_process_has_nothing_that_is_unsafe_to_fork(server):
    warm = server.warm_process()
    assert warm.num_threads() == 1
    assert len(warm.net_connections("all")) == 1  # its line to the server
    assert warm.num_fds() == 4  # that and the standard streams, so no event loop


def test_what_a_cell_starts_ends_with_its_kernel(server):
    visitor = Visitor(server, "state.ipynb")
    processes = [
        psutil.Process(int(re.search(rf"{name}=(\d+)", visitor.html)[1])) for name in ("pid", "helper")
    ]
    visitor.say_goodbye()
    wait_for_end(processes)


def test_pages_stay_alive_and_new_ones_open_however_often_the_warm_process_dies(server):
    """This stops the shared server, so no later test may use it."""
    early = Visitor(server).connect()
    kernels = server.kernels()
    for _ in range(MAX_RESTARTS + 1):
        server.warm_process().kill()
        assert Visitor(server).connect().doubled(2) == ["4"]
    assert server.warm_process() is None
    assert early.doubled(3) == ["6"]
    assert server.output().count("is being restarted") == MAX_RESTARTS

    kernels += server.kernels()
    server.process.send_signal(signal.SIGINT)
    assert server.process.wait(30) == 0
    wait_for_end(kernels)


def test_nothing_outlives_a_server_that_is_killed(stand_ins, tmp_path):
    with servers.dashboard("--course", stand_ins, env={"TMPDIR": str(tmp_path)}) as server:
        Visitor(server)
        family = server.family()[1:]
        assert len(family) == 2
        server.process.kill()
        wait_for_end(family)
