"""Which lessons a course has, and which exercises each has. A folder of notebooks is the only record."""

from __future__ import annotations

import ast
import json
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

EXPLORER = "explorer.ipynb"
NOT_DRAFTS = "[!._]*.ipynb"
LAB_ONLY = "lab-only"  # the tag of cells that the dashboard and the handouts leave out
# `convlab lab` keeps this in the folders that it makes.
RECORD = ".convlab-copies.json"
# The dashboard sets this to the folder that it serves.
COURSE_VARIABLE = "CONVLAB_COURSE"

_FILE_NUMBER = re.compile(r"(\d{1,3})(?:[-_. ]+|$)")
_TITLE_NUMBER = re.compile(r"\d+\.\s+")
_HEADING = re.compile(r"^# +(.+?)[ #]*$", re.MULTILINE)
_LINK = r"\[([^\]\n]*)\]\(([^()/\s]+\.ipynb)\)"
_NAVIGATION = re.compile(rf"(?:\A|(?<=\n\n)){_LINK}(?: · {_LINK})+(?=\n\n|\s*\Z)")


@dataclass(frozen=True)
class Page:
    """A notebook of the course: a lesson, or a page without a number such as the notation."""

    file: str
    number: int | None
    title: str
    # The names under which a browser records its exercises as solved.
    exercises: tuple[str, ...]


def notebook_folder() -> Path:
    """Where the shipped notebooks are: inside an installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "notebooks"
    return installed if installed.is_dir() else package.parent / "notebooks"


def course_folder(chosen: Path | None) -> Path:
    """The folder that `--course` names, once its notebooks are known to be readable, or the shipped one."""
    if chosen is None:
        return notebook_folder()
    folder = chosen.expanduser().resolve()
    if not folder.is_dir():
        raise ValueError(f"the course {chosen} is not a folder; `convlab lab --course {chosen}` makes one")
    if not pages(folder):
        raise ValueError(f"the course {chosen} has no lessons; `convlab lab {chosen}` copies ours into it")
    return folder


def current_folder() -> Path:
    """The course that the running notebook belongs to. Jupyter runs a notebook in its own folder."""
    if served := os.environ.get(COURSE_VARIABLE):
        return Path(served)
    here = Path.cwd()
    return here if (here / EXPLORER).is_file() or (here / RECORD).is_file() else notebook_folder()


def pages(folder: Path | None = None, *, skip_unreadable: bool = False) -> list[Page]:
    """The lessons in the order of their numbers, and then the other pages, but not the explorer.

    Parameters
    ----------
    folder : Path, optional
        The course. By default, the shipped one. Notebooks whose names start with _ or . are drafts.
    skip_unreadable : bool
        Leave out a file that is not a notebook, instead of raising a ValueError that names it.

    Returns
    -------
    list of Page

    Examples
    --------
    >>> first = pages()[0]
    >>> first.number, first.exercises[0]
    (1, 'step-area')
    """
    found = []
    for path in (folder or notebook_folder()).glob(NOT_DRAFTS):
        try:
            if path.name != EXPLORER and path.is_file():
                found.append(_page(path))
        except ValueError:
            if not skip_unreadable:
                raise
    return sorted(found, key=lambda page: (page.number is None, page.number, page.file))


def cell_sources(path: Path, cell_type: str) -> list[str]:
    """The text of a notebook's "code" or "markdown" cells."""
    try:
        cells = json.loads(path.read_bytes())["cells"]
        return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == cell_type]
    except (ValueError, KeyError, TypeError):
        raise ValueError(f"{path.name} cannot be read as a notebook") from None


def question_name(title: str, prompt: str) -> str:
    """What a lecturer's own question goes by, since it has no name."""
    return f"question: {title} {prompt}"


def unnumbered(file: str) -> str:
    """What stays of a lesson's file name when the lesson is moved to another place in the course."""
    number = _FILE_NUMBER.match(file)
    return file[number.end() :] if number else file


def is_navigation(paragraph: str) -> bool:
    """Whether a paragraph of Markdown holds nothing but a row of links to other notebooks."""
    return bool(_NAVIGATION.fullmatch(paragraph.strip()))


def place_in_course(notebook: Any, page: Page, course: Sequence[Page]) -> None:
    """Gives a notebook in memory its title, its number and its links as the course now stands.

    Lessons are reordered by renaming their files, which leaves the old order in their text.
    """
    notebook["metadata"]["title"] = page.title
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = _placed(cell["source"], page, course)


def _placed(markdown: str, page: Page, course: Sequence[Page]) -> str:
    def relink(link: re.Match[str]) -> str:
        target = _linked_file(unquote(link[2]), course)
        return f"[{link[1]}]({quote(target)})" if target else link[1]

    if page.number is not None:
        markdown = re.sub(rf"\A# +{_TITLE_NUMBER.pattern}", f"# {page.number}. ", markdown)
        markdown = _NAVIGATION.sub(lambda row: _navigation(row[0], page, course), markdown)
    return re.sub(_LINK, relink, markdown)


def _linked_file(file: str, course: Sequence[Page]) -> str | None:
    files = [EXPLORER, *(page.file for page in course)]
    return file if file in files else next((f for f in files if unnumbered(f) == unnumbered(file)), None)


def _navigation(row: str, page: Page, course: Sequence[Page]) -> str:
    """The row's links to pages that are not lessons, between links to the lesson's two neighbours."""

    def link(lesson: Page, label: str) -> str:
        short_title = re.sub(r"([^\w\s.,()?'-])", r"\\\1", re.sub(r"[][]", "", lesson.title.split(":")[0]))
        return f"[{label.format(short_title)}]({quote(lesson.file)})"

    lessons = [other for other in course if other.number is not None]
    place = lessons.index(page)
    links = [
        *(link(lesson, "← {}") for lesson in lessons[:place][-1:]),
        *(
            old[0]
            for old in re.finditer(_LINK, row)
            if not _FILE_NUMBER.match(old[2]) and _linked_file(unquote(old[2]), course)
        ),
        *(link(lesson, "{} →") for lesson in lessons[place + 1 :][:1]),
    ]
    return " · ".join(links)


def _page(path: Path) -> Page:
    digits = _FILE_NUMBER.match(path.stem)
    heading = _HEADING.search("\n".join(cell_sources(path, "markdown")))
    title = heading[1] if heading else unnumbered(path.stem).replace("_", " ") or path.stem
    if digits:
        old_number = _TITLE_NUMBER.match(title)
        title = f"{int(digits[1])}. {title[old_number.end() if old_number else 0 :]}"
    exercises = tuple(name for code in cell_sources(path, "code") for name in _exercise_names(code))
    return Page(path.name, int(digits[1]) if digits else None, title, exercises)


def _exercise_names(code: str) -> Iterator[str]:
    """Found by reading the cell, not by running it, so only where the name or the prompt is written out."""
    if "ui.exercise" not in code and "ui.question" not in code:
        return
    try:
        tree = ast.parse(re.sub(r"(?m)^[%!].*", "", code))  # IPython's magics are not Python
    except (SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        match node:
            case ast.Call(ast.Attribute(ast.Name("ui"), "exercise")) if name := _text_argument(node, "name"):
                yield name
            case ast.Call(ast.Attribute(ast.Name("ui"), "question")) if prompt := _text_argument(
                node, "prompt"
            ):
                yield question_name(_text_argument(node, "title", is_first=False), prompt)


def _text_argument(call: ast.Call, name: str, is_first: bool = True) -> str:
    given: list[Any] = [keyword.value for keyword in call.keywords if keyword.arg == name]
    match given or (call.args[:1] if is_first else []):
        case [ast.Constant(str(text))]:
            return text
    return ""
