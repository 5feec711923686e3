import doctest
import re
from pathlib import Path

import pytest

from docs import tutorial_pictures
from tests.support import public_names

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
WITH_EXAMPLES = [page for page in PAGES if ">>>" in PAGES[page]]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = re.sub(r"^```.*$", "", PAGES[page], flags=re.M)
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(examples)
    assert result.attempted
    assert not result.failed


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page, text in PAGES.items():
        prose = re.sub(r"`[^`\n]+`", "", text)
        for target in re.findall(r"\]\((?!http|#)([\w./-]+)[#)]", prose):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
        assert page.name in ("README.md", "index.md") or f"(docs/{page.name})" in PAGES[ROOT / "README.md"]


def test_the_tutorial_draws_every_picture_that_it_shows(tmp_path):
    drawn = {path.name for path in tutorial_pictures.draw(tmp_path) if path.stat().st_size}
    assert drawn == {path.name for path in (ROOT / "docs" / "tutorial").iterdir()}


def test_the_reference_covers_every_public_module():
    text = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/reference/*.md"))
    assert set(re.findall(r"automodule:: (\S+)", text)) == set(public_names.MODULES)
