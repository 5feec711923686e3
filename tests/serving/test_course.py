"""`convlab dashboard --course`: a lecturer's own folder."""

import base64
import os
import re
from html import unescape

import nbformat
import pytest
import requests
import websocket
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from convlab.cli.main import main
from convlab.course.syllabus import notebook_folder
from tests.serving.visitors import COUNTER, LAB_ONLY, Visitor, write_notebook
from tests.support import servers

PRIVATE_NOTEBOOKS = ["_draft.ipynb", ".hidden.ipynb", "exam/01_exam.ipynb", ".ipynb_checkpoints/01_a.ipynb"]
PRIVATE_FILES = ["marks.csv", "marks.png", "answers.py", ".convlab-copies.json"]
WAITING = "import pathlib, time\nwhile not pathlib.Path({!r}).exists(): time.sleep(0.05)\n"
FIGURE = "from convlab import ui\nui.figure('one-pole')"
# As on a busy computer: the first pause between looks for a widget lasts until all have come, and past 2 s.
STATE_AT_THE_DEADLINE = """
const [later, now] = [window.setTimeout, Date.now];
window.setTimeout = (action, delay, ...more) => {
    if (delay !== 100 || !new Error().stack.includes("get_model")) return later(action, delay, ...more);
    const resume = () => {
        if (!window.jupyterapp?.widgetManager.restoredStatus) return later(resume, 20);
        [window.jumped, Date.now] = [true, () => now() + 3000];
        action();
    };
    return resume();
};
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """It has no explorer of its own."""
    course = tmp_path_factory.mktemp("lecturer") / "my course"
    for name in PRIVATE_NOTEBOOKS:
        (course / name).parent.mkdir(parents=True, exist_ok=True)
        write_notebook(course / name, [new_markdown_cell("PRIVATE")])
    for name in [*PRIVATE_FILES, "../outside.png"]:
        (course / name).write_text("PRIVATE = 42")
    write_notebook(course / "01_mine.ipynb", [new_markdown_cell("# Mine"), new_code_cell(COUNTER)])
    return course


@pytest.fixture(scope="module")
def server(folder):
    with servers.dashboard("--course", folder) as running:
        yield running


def get(server, name, **options):
    return requests.get(server.at(f"voila/render/{name}"), timeout=90, **options)


@pytest.fixture
def served(server, folder):
    """The page of a new notebook with these cells."""

    def write_and_get(*cells):
        write_notebook(folder / "09_new.ipynb", cells)
        return get(server, "09_new.ipynb").text

    yield write_and_get
    (folder / "09_new.ipynb").unlink(missing_ok=True)


def test_no_other_file_in_the_folder_can_be_read(server, folder):
    routes = ["voila/render", "voila/files", "files", "api/contents", "voila/static", "voila/labextensions"]
    routes += ["voila/labextensions/anywidget", "voila/templates/convlab/static", "voila/api/themes"]
    for name in [*PRIVATE_NOTEBOOKS, *PRIVATE_FILES, "../outside.png"]:
        for path in (name, str(folder / name)):
            for route in routes:
                response = requests.get(
                    server.at(f"{route}/{requests.utils.quote(path, safe='')}"), timeout=30
                )
                assert response.status_code in (403, 404), (route, path)
                assert "PRIVATE" not in response.text
    assert get(server, "02_real_pole.ipynb").status_code == 404  # ours, but not in this course


def test_visitors_run_no_code_in_the_folder(server, folder):
    visitor = Visitor(server, "01_mine.ipynb").connect()
    code = {"code": "import shutil; shutil.copy('marks.csv', 'ran'); print('PRIVATE')", "silent": False}
    for channel in ("shell", "control"):
        visitor.send("execute_request", code, channel)
    assert "PRIVATE" not in str(visitor.move_slider(1))
    assert not (folder / "ran").exists()


def test_a_kernel_cannot_be_overheard_while_its_cells_run(server, folder, tmp_path):
    write_notebook(folder / "slow.ipynb", [new_code_cell(WAITING.format(str(tmp_path / "go")))])
    with get(server, "slow.ipynb", stream=True) as page:
        lines = page.iter_lines(decode_unicode=True)
        kernel_id = next(filter(None, (re.search('"kernelId": "(.*?)"', line) for line in lines)))[1]
        address = f"{server.origin}/api/kernels/{kernel_id}"
        servers.wait_until(lambda: requests.get(address, timeout=30).ok, "the kernel")
        with pytest.raises(websocket.WebSocketBadStatusException, match="404"):
            websocket.create_connection(f"{address.replace('http', 'ws')}/channels")
    (folder / "slow.ipynb").unlink()


def test_binary_state_reaches_a_page_that_names_no_protocol(server, folder):
    """A proxy may drop that name, and Voilà's own handler then hangs the whole server."""
    binary = "picture = widgets.Image(); slider.observe(lambda _: setattr(picture, 'value', b'new'), 'value')"
    write_notebook(folder / "binary.ipynb", [new_code_cell(COUNTER), new_code_cell(binary)])
    messages = Visitor(server, "binary.ipynb").connect().move_slider(1)
    assert [bytes(part) for message in messages for part in message.get("buffers", [])] == [b"new"]
    (folder / "binary.ipynb").unlink()


def test_lessons_are_added_edited_and_removed_while_it_runs(server, folder, served):
    assert get(server, "09_new.ipynb").status_code == 404
    assert "First version" in served(new_markdown_cell("First version"))
    assert "Second version" in served(new_markdown_cell("Second version"))
    (folder / "09_new.ipynb").unlink()
    assert get(server, "09_new.ipynb").status_code == 404


def test_a_lesson_s_number_and_links_follow_the_folder(served):
    page = served(new_markdown_cell("# 3. Moved\n\n[← 2. Gone](02_gone.ipynb) · [Explorer](explorer.ipynb)"))
    assert "9. Moved" in page
    assert '<a href="01_mine.ipynb">← 1. Mine</a>' in page


def test_cells_use_the_folder_s_modules_and_data_and_saved_outputs_are_not_shown(served):
    cell = new_code_cell("import answers; print(answers.PRIVATE + len(open('marks.csv').read()), '<b>')")
    cell.outputs = [new_output("stream", text="SAVED")]
    page = served(cell)
    assert "54 &lt;b&gt;" in page
    assert "SAVED" not in page


def test_a_collapsed_cell_is_run_but_not_listed(served):
    page = served(
        new_code_cell("answer = 6 * 7", metadata={"jupyter": {"source_hidden": True}}),
        new_code_cell("answer"),
    )
    assert '"42"' in page
    assert "6 * 7" not in page


def test_only_pictures_that_a_lesson_shows_go_into_its_page(served, folder):
    (folder / "circuit.png").write_bytes(b"picture")
    page = served(new_markdown_cell("![A circuit](circuit.png) ![Not ours](../outside.png)"))
    assert f"data:image/png;base64,{base64.b64encode(b'picture').decode()}" in page
    assert base64.b64encode(b"PRIVATE = 42").decode() not in page
    assert "Not ours" in page


@pytest.mark.parametrize(
    ("code", "cause"),
    [("raise KeyError('SEC' + 'RET')", "KeyError: 'SECRET'"), ("import os; os._exit(1)", "the kernel died")],
)
def test_a_failing_cell_is_named_and_only_the_terminal_has_the_cause(server, served, code, cause):
    cells = [new_markdown_cell("Lab", metadata=LAB_ONLY), new_code_cell("print(6 * 7)"), new_code_cell(code)]
    page = served(*cells, new_code_cell("print(7 * 8)"), new_markdown_cell("The end"))
    assert "09_new.ipynb failed in cell 3" in page
    assert "<pre>42" in page
    assert "<pre>56" not in page
    assert "The end" in page
    assert "SECRET" not in page
    assert f"09_new.ipynb, cell 3 (`{code}`): {cause}" in server.output()


def test_a_notebook_that_is_damaged_later_is_named_and_the_rest_stay_open(server, folder, served):
    assert "09_new.ipynb cannot be shown" in served(new_markdown_cell("![](attachment:lost.png)"))
    assert "missing attachment: lost.png" in server.output()
    (folder / "09_new.ipynb").write_text("{")
    assert "09_new.ipynb cannot be shown" in get(server, "09_new.ipynb").text
    assert "Mine" in get(server, "01_mine.ipynb").text


@pytest.mark.parametrize(
    ("content", "complaint"), [(None, "has no lessons"), ("{", "01_a.ipynb cannot be read")]
)
def test_a_bad_folder_stops_the_start(tmp_path, capsys, content, complaint):
    if content:
        (tmp_path / "01_a.ipynb").write_text(content)
    assert main(["dashboard", "--course", os.fspath(tmp_path)]) == 1
    assert complaint in capsys.readouterr().err


def test_markdown_keeps_its_layout_but_runs_no_script(served):
    text = "<details>Kept</details>\n\n<script>alert(1)</script>\n\nDear <name>, [go](javascript:alert(2))"
    page = served(new_markdown_cell(text))
    assert "<details>Kept</details>" in page
    assert "&lt;script>alert(1)" in page
    assert "Dear &lt;name>" in page
    assert "javascript:alert" not in page


def test_no_shipped_notebook_needs_mathjax(served):
    cells = [cell for path in notebook_folder().glob("*.ipynb") for cell in nbformat.read(path, 4).cells]
    page = served(*(new_markdown_cell(cell.source) for cell in cells if cell.cell_type == "markdown"))
    assert re.findall('class="cl-latex">.{0,80}', page) == []
    assert "no-mathjax.js" in page


def test_mathjax_is_loaded_only_where_it_may_be_needed(served):
    plain = served(new_markdown_cell(r"It costs \$5, and $e^{-t}$."))
    assert "no-mathjax.js" in plain
    assert "<msup>" in plain
    assert "\\$" not in unescape(plain)
    for cell in (new_markdown_cell(r"$\unknown{x}$"), new_code_cell("own_code = 1")):
        assert "no-mathjax.js" not in served(cell)


@pytest.mark.browser
def test_the_index_lists_the_folder_s_lessons(server, page):
    page.goto(server.url)
    servers.wait_for_explorer(page)
    links = page.locator(".cl-index a[href$='.ipynb']").evaluate_all("links => links.map(link => link.href)")
    assert {link.rpartition("/")[2] for link in links} == {"01_mine.ipynb"}


@pytest.mark.browser
def test_the_text_is_read_while_the_widgets_start_and_keeps_its_place(server, folder, page, tmp_path):
    paragraphs = "\n\n".join(f"Paragraph {number} has $x^{{{number}}}$." for number in range(100))
    output = "import ipywidgets\nipywidgets.interact(lambda n=20: print(f'Doubled: {2 * n}'));"
    cells = [new_code_cell(WAITING.format(str(tmp_path / "go")) + FIGURE), new_markdown_cell(paragraphs)]
    aligned = new_markdown_cell(r"\begin{align}a&=b\\c&=d\end{align}")
    write_notebook(folder / "slow.ipynb", [*cells, aligned, new_code_cell(output)])
    page.goto(server.at("voila/render/slow.ipynb"), wait_until="commit")
    paragraph = page.get_by_text("Paragraph 50 has")
    assert paragraph.locator("math").bounding_box()["width"] > 0
    paragraph.evaluate("paragraph => paragraph.scrollIntoView()")
    assert page.get_by_text("Starting…").is_visible()

    (tmp_path / "go").touch()
    page.get_by_text("Doubled: 40").wait_for()
    page.locator(".cl-chart canvas[data-frame]").first.wait_for()
    page.locator("mjx-container").wait_for()
    assert not page.get_by_text("Starting…").is_visible()
    assert abs(paragraph.bounding_box()["y"]) < 5
    (folder / "slow.ipynb").unlink()


@pytest.mark.browser
def test_a_widget_is_found_even_if_its_state_comes_just_as_the_wait_for_it_ends(server, page):
    page.add_init_script(STATE_AT_THE_DEADLINE)
    page.goto(server.at("voila/render/01_mine.ipynb"))
    page.get_by_role("slider").or_(page.get_by_text("model not found")).wait_for()
    assert page.evaluate("window.jumped")
    assert page.get_by_role("slider").is_visible()
