"""A Sphinx extension that runs the lessons and makes each handout a page of the site."""

import html
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from sphinx.application import Sphinx

from convlab.course.syllabus import pages

INDEX = """# The lessons

These are the lessons as handouts, so their figures are stills. To move the sliders and have your answers
checked, run `convlab` and choose **Lessons**.

```{{toctree}}
:maxdepth: 1

{names}
```
"""


def _inside(tag: str, page: str) -> str:
    """The first element of this kind, with its tags."""
    start, end = page.index(f"<{tag}"), page.index(f"</{tag}>")
    return page[start : end + len(f"</{tag}>")]


def page_source(handout: str) -> str:
    """A page of the site. Its title is taken out of the handout, because Sphinx must know it."""
    title = html.unescape(re.sub(r"</?title>", "", _inside("title", handout)))
    body = _inside("main", handout)
    body = body.replace(_inside("h1", body), "", 1).replace("<main", "<div", 1).replace("</main>", "</div>")
    fence = "`" * 8  # longer than any run of backticks in a lesson
    return f"# {title}\n\n{fence}{{raw}} html\n{_inside('style', handout)}\n{body}\n{fence}\n"


def write_lessons(app: Sphinx) -> None:
    target = Path(app.srcdir) / "lessons"
    target.mkdir(exist_ok=True)
    for stale in target.glob("*.md"):
        stale.unlink()
    names = [Path(page.file).stem for page in pages()]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "convlab", "handouts", folder], check=True)
        for name in names:
            handout = Path(folder, f"{name}.html").read_text(encoding="utf-8")
            (target / f"{name}.md").write_text(page_source(handout), encoding="utf-8")
    (target / "index.md").write_text(INDEX.format(names="\n".join(names)), encoding="utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", write_lessons)
    return {"parallel_read_safe": True}
