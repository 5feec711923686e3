"""What a visitor can and cannot do, on a dashboard that has a token as a shared one does."""

import http.client
import json
import os
import re
import sys
import uuid
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote, urlsplit

import psutil
import pytest
import requests
import websocket

from convlab import System, Term
from convlab.core.model.saved import system_to_json
from tests.serving.environments import CHECKOUT
from tests.serving.visitors import COUNTER, Visitor
from tests.support import servers

TOKEN = "week-one"
SCENARIO = system_to_json(System([Term(decay=2.5)]))
BINARY_PROTOCOL = ["v1.kernel.websocket.jupyter.org"]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A user's folder, whose Jupyter settings and `python3` kernel would break the dashboard if used."""
    folder = tmp_path_factory.mktemp("home")
    (folder / "voila.json").write_text('{"VoilaConfiguration": {"strip_sources": false}}')
    (folder / "kernels/python3").mkdir(parents=True)
    other = {"argv": [sys.executable, "-c", "pass"], "display_name": "Other", "language": "python"}
    (folder / "kernels/python3/kernel.json").write_text(json.dumps(other))
    return folder


@pytest.fixture(scope="module")
def bad_registry(tmp_path_factory):
    """A PYTHONPATH under which media types are as wrong as some Windows registries make them."""
    folder = tmp_path_factory.mktemp("registry")
    lines = [f"mimetypes.add_type('text/plain', '.{suffix}')" for suffix in ("js", "css", "svg")]
    (folder / "sitecustomize.py").write_text("\n".join(["import mimetypes", *lines]))
    return os.pathsep.join([str(folder), str(CHECKOUT)])


@pytest.fixture(scope="module")
def server(stand_ins, home, bad_registry):
    (home / "week1.json").write_text(SCENARIO)
    options = ["--token", TOKEN, "--scenario", "week1.json"]
    env = {"JUPYTER_PATH": str(home), "OPENBLAS_NUM_THREADS": None, "PYTHONPATH": bad_registry}
    with servers.dashboard(*options, "--course", stand_ins, cwd=home, env=env) as running:
        yield running


@pytest.fixture(scope="module")
def visitor(server):
    return Visitor(server)


def fetch(server, path, method="GET", token=TOKEN):
    """The status and body for a path that is sent exactly as written."""
    connection = http.client.HTTPConnection(urlsplit(server.url).netloc, timeout=30)
    connection.request(method, path, headers={"Authorization": f"token {token}"})
    with connection.getresponse() as response:
        return response.status, response.read().decode()


def test_a_move_ends_in_idle_with_no_busy_before_it(server):
    visitor = Visitor(server).connect()
    messages = visitor.move_slider(3)
    visitor.say_goodbye()
    answers = [m["content"] for m in messages if m["parent_header"].get("msg_type") == "comm_msg"]
    assert [answer.get("execution_state") for answer in answers if "data" not in answer] == ["idle"]


def test_the_explorer_has_outputs_but_no_code(visitor):
    assert "threads=1 " in visitor.html
    assert "SECRET_SOURCE" not in visitor.html


def test_cells_for_the_lab_are_neither_shown_nor_run(visitor):
    assert "LAB_PROSE" not in visitor.html
    assert "lab_code=None" in visitor.html


@pytest.mark.parametrize(("suffix", "kind"), [("js", "javascript"), ("css", "css"), ("svg", "svg+xml")])
def test_media_types_do_not_depend_on_the_registry(server, visitor, suffix, kind):
    response = visitor.http.get(f"{server.origin}/voila/static/convlab.{suffix}", timeout=30)
    assert response.headers["Content-Type"].endswith(kind)


def test_scripts_are_compressed_and_kept_only_under_addresses_that_change_with_them(server, visitor):
    [script] = re.findall(r'src="([^"]*/voila\.js)"', visitor.html)
    kept, plain = (visitor.http.get(server.origin + path) for path in (script, "/voila/static/voila.js"))
    assert version("voila") in script
    assert "immutable" in kept.headers["Cache-Control"]
    assert plain.headers["Cache-Control"] == "no-cache"
    assert int(kept.headers["Content-Length"]) < len(kept.content) / 2
    assert fetch(server, script) == (200, kept.content.decode())  # for a client that accepts no gzip


def test_a_page_loads_only_the_extensions_that_draw_widgets(visitor):
    config = json.loads(re.search(r'"jupyter-config-data".*?>(.*?)</script>', visitor.html, re.DOTALL)[1])
    names = {extension["name"] for extension in config["federated_extensions"]}
    assert {"anywidget", "@jupyter-widgets/jupyterlab-manager"} <= names
    assert "jupyterlab_pygments" not in names  # which nbconvert always installs


def test_kernels_get_the_scenario_as_it_was_when_checked(visitor, home):
    (home / "week1.json").write_text("half rewritten")
    named = json.loads('"' + re.search("scenario=(.*?);", visitor.html)[1] + '"')
    assert Path(named).read_text() == SCENARIO


def test_nothing_opens_without_the_token(server, visitor):
    for token in ("", "week-two"):
        for path in ("/", "/voila/render/explorer.ipynb", f"/api/kernels/{visitor.kernel_id}"):
            assert fetch(server, path, token=token)[0] in (302, 403)
        assert fetch(server, f"/voila/api/shutdown/{visitor.kernel_id}", "POST", token)[0] == 403
    assert "Enter the token" in requests.get(server.origin, timeout=30).text
    with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
        websocket.create_connection(
            f"ws://{urlsplit(server.url).netloc}/api/kernels/{visitor.kernel_id}/channels"
        )


def test_the_token_form_cannot_set_a_password(server, home):
    def sign_in(**fields):
        session = requests.Session()
        session.get(server.origin, timeout=30)
        fields["_xsrf"] = session.cookies["_xsrf"]
        return session.post(
            f"{server.origin}/login", data=fields, allow_redirects=False, timeout=30
        ).status_code

    assert sign_in(password=TOKEN, new_password="mine") == 302
    assert sign_in(password="mine") == 401
    assert {path.name for path in home.iterdir()} == {"voila.json", "kernels", "week1.json"}


def test_visitors_have_their_own_kernels(server, visitor):
    other = Visitor(server).connect()
    visitor.connect()
    assert other.pid != visitor.pid
    assert visitor.doubled(4) == ["8"]
    assert other.doubled(4) == ["8"]  # a shared slider would already be at 4, and change nothing
    other.slider = visitor.slider
    assert other.doubled(5) == []
    assert visitor.doubled(5) == ["10"]
    for listing in ("/api/kernels", "/api/sessions", f"/api/kernels/{uuid.uuid4()}"):
        assert fetch(server, listing)[0] == 404


@pytest.mark.parametrize(("protocol", "value"), [(None, 11), (BINARY_PROTOCOL, 12)])
def test_only_widget_traffic_reaches_the_kernel(visitor, tmp_path, protocol, value):
    marker = tmp_path / "ran"
    code = {"code": f"open({str(marker)!r}, 'w')", "silent": False, "cursor_pos": 1, "detail_level": 1}
    visitor.connect(protocol)
    kinds = ["execute_request", "inspect_request", "complete_request", "history_request", "debug_request"]
    refused = {visitor.send(kind, code, channel) for kind in kinds for channel in ("shell", "control")}
    refused.add(visitor.send("shutdown_request", {"restart": True}, "control"))
    refused.add(visitor.send("comm_open", {"comm_id": "new", "target_name": "jupyter.widget", "data": {}}))
    visitor.socket.send("not a message")
    messages = visitor.move_slider(value)  # the kernel takes messages in order
    assert not refused & {message["parent_header"].get("msg_id") for message in messages}
    assert not marker.exists()
    assert visitor.doubled(value + 10) == [str(2 * value + 20)]


def test_no_route_serves_files_or_starts_other_programs(server, stand_ins):
    private = (stand_ins.parent / "marks.csv").as_posix()
    climb = "../" * 12 + private.lstrip("/")
    names = ["marks.csv", "marks.png", "../marks.csv", private, climb, quote(climb, safe="")]
    served = [
        "voila/render",
        "voila/static",
        "voila/labextensions",
        "voila/api/themes",
        "voila/templates/convlab/static",
    ]
    absent = ["files", "voila/files", "voila/tree", "api/contents", "voila/api/contents"]
    paths = [f"/{route}/{name}" for route in served + absent for name in names]
    paths += [f"/{route}/explorer.ipynb" for route in absent] + [
        "/voila/tree",
        "/voila/render/../explorer.ipynb",
    ]
    for path in paths:
        status, body = fetch(server, path)
        assert status in (400, 403, 404), path
        assert "PRIVATE" not in body
    for path in ("/api/kernels", "/api/sessions", "/api/terminals"):
        assert fetch(server, path, "POST")[0] in (404, 405)
    assert "Traceback" not in server.output()


@pytest.mark.browser
def test_a_scenario_link_survives_the_token_form(server, page):
    page.goto(f"{server.origin}/voila/render/explorer.ipynb#scenario=abc")
    page.get_by_label("token").fill("wrong")
    page.keyboard.press("Enter")
    page.get_by_role("alert").wait_for()
    page.get_by_label("token").fill(TOKEN)
    page.keyboard.press("Enter")
    page.wait_for_url(f"{server.origin}/voila/render/explorer.ipynb#scenario=abc")
    assert page.title() == "Stand-in · convlab"


@pytest.mark.browser
def test_pages_link_to_each_other_and_say_when_their_kernel_has_gone(server, page):
    errors = []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", errors.append)
    page.goto(f"{server.url}#scenario=abc")
    assert page.url == f"{server.origin}/voila/render/explorer.ipynb#scenario=abc"  # and no token to pass on
    check_slider(page)
    assert page.evaluate("async () => (await document.fonts.load(`900 1em 'Font Awesome 5 Free'`)).length")
    assert page.locator("html[lang=en] meta[name=viewport]").count() == 1
    assert page.request.get(page.locator("link[rel=icon]").evaluate("link => link.href")).ok
    assert page.get_by_text("Run all cells").evaluate("hint => !hint.checkVisibility()")
    first = shown_kernel(page)

    page.get_by_role("link", name="next").click()
    page.locator("math").wait_for()
    assert page.title() == "1. A <lesson> · convlab"
    assert page.locator(".cl-listing").text_content().strip() == COUNTER.strip()
    servers.wait_until(lambda: not first.is_running(), "the kernel of the page that was left to end")
    assert errors == []

    page.go_back()
    check_slider(page)
    with page.expect_navigation():  # as when Back finds the page in the browser's cache
        page.evaluate("dispatchEvent(new PageTransitionEvent('pageshow', {persisted: true}))")
    check_slider(page)

    shown_kernel(page).kill()
    servers.wait_until(
        lambda: page.evaluate("dispatchEvent(new Event('focus'))") and page.get_by_role("alert").count(),
        "the notice of a lost connection",
    )
    assert page.get_by_role("button", name="Reload").is_visible()


def check_slider(page):
    page.get_by_role("slider").press("ArrowRight")
    page.locator(".widget-label").get_by_text("2", exact=True).wait_for()


def shown_kernel(page):
    return psutil.Process(int(re.search(r"pid=(\d+)", page.get_by_text("threads=1").inner_text())[1]))
