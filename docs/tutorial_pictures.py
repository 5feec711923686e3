"""Run the tutorial's code and save its pictures: `.venv/bin/python docs/tutorial_pictures.py`."""

import doctest
import re
from pathlib import Path
from unittest.mock import patch

import matplotlib.pyplot as plt

TUTORIAL = Path(__file__).with_name("tutorial.md")
STYLE = {"figure.figsize": (7, 2.8), "figure.constrained_layout.use": True, "savefig.dpi": 110}


def draw(folder: Path) -> list[Path]:
    """Each `plt.show()` saves the picture that the page shows next."""
    text = TUTORIAL.read_text(encoding="utf-8")
    linked = iter(re.findall(r"^!\[.*\]\((.+)\)$", text, flags=re.M))
    saved: list[Path] = []

    def save() -> None:
        saved.append(folder / next(linked))
        saved[-1].parent.mkdir(exist_ok=True)
        plt.savefig(saved[-1], metadata={"Software": None})
        plt.close()

    plt.switch_backend("agg")
    names: dict[str, object] = {}
    with plt.rc_context(STYLE), patch.object(plt, "show", save):
        for language, code in re.findall(r"^```(pycon|python)\n(.*?)^```", text, flags=re.M | re.S):
            exec(doctest.script_from_examples(code) if language == "pycon" else code, names)
    return saved


if __name__ == "__main__":
    draw(TUTORIAL.parent)
