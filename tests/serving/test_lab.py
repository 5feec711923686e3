import signal
import sys

import nbformat
import psutil
import pytest
import requests

from tests.support import servers


@pytest.mark.browser
def test_the_lab_from_start_to_ctrl_c(stand_ins, page, tmp_path):
    with servers.lab(tmp_path / "my lessons", notebooks=stand_ins) as server:
        assert page.request.get(f"{server.origin}/api/contents").status == 403  # it runs code, so has a token
        assert "Warning" not in server.output()
        page.goto(server.url)
        page.get_by_role("link", name="next").click()  # the explorer is what opens
        page.get_by_role("link", name="back").wait_for()
        assert page.get_by_role("tab", name="01_lesson.ipynb").is_visible()
        assert page.get_by_text("Jupyter news").count() == 0

        page.goto(server.at("voila/render/01_lesson.ipynb"))
        page.get_by_role("slider").wait_for()
        assert page.title() == "A <lesson> · convlab"
        page.locator("mjx-container").wait_for()
        page.get_by_role("link", name="back").click()
        page.get_by_role("link", name="next").wait_for()
        assert page.url == f"{server.origin}/voila/render/explorer.ipynb"

        if sys.platform != "win32":
            kernels = server.kernels()
            assert kernels
            server.process.send_signal(signal.SIGINT)
            assert server.process.wait(30) == 0
            assert psutil.wait_procs(kernels, timeout=0)[1] == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_ends_the_lab_while_a_page_is_still_running_its_cells(stand_ins, tmp_path):
    with servers.lab(tmp_path / "lessons", notebooks=stand_ins) as server:
        cell = nbformat.v4.new_code_cell("open('begun', 'w').close(); import time; time.sleep(60)")
        nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "lessons" / "slow.ipynb")
        with requests.get(server.at("voila/render/slow.ipynb"), stream=True, timeout=90):
            servers.wait_until((tmp_path / "lessons" / "begun").exists, "the cell to start")
            server.process.send_signal(signal.SIGINT)
            assert server.process.wait(30) == 0
