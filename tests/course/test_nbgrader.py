"""The manual's assignment, handed out and marked by the real nbgrader with the manual's commands."""

import csv
import os
import shutil
import sys

import nbformat
import pytest

from tests.serving.environments import CHECKOUT, PINS, PROGRAMS, succeed, uv
from tests.support.courses import fenced

pytestmark = [pytest.mark.deployment, pytest.mark.ci]

ASSIGNMENT = CHECKOUT / "docs" / "assignment.ipynb"


def test_submissions_get_the_right_marks(tmp_path):
    environment = tmp_path / "env"
    uv("venv", f"--python={sys.executable}", environment)
    uv("pip", "install", f"--python={environment}", "-c", PINS, f"{CHECKOUT}[marking]")
    private = {
        name: str(tmp_path / name) for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR")
    }
    private["PATH"] = f"{environment / PROGRAMS}{os.pathsep}{os.environ['PATH']}"  # nbgrader runs alembic
    private["PYTHONDONTWRITEBYTECODE"] = ""  # or each of six processes would compile everything

    def run(commands):
        for program, *words in map(str.split, commands.splitlines()):
            succeed(environment / PROGRAMS / program, *words, cwd=tmp_path, env=os.environ | private)

    hand_out, mark, _ = fenced(CHECKOUT / "docs" / "marking.md", "sh")
    (tmp_path / "source/week2").mkdir(parents=True)
    shutil.copy(ASSIGNMENT, tmp_path / "source/week2")
    run(hand_out)
    right = {cell.id: cell.source for cell in nbformat.read(ASSIGNMENT, 4).cells if "SOLUTION" in cell.source}
    wrong = right | {"recursion": right["recursion"].replace("x[0] / 2", "x[0]")}
    for student, answers in {"right": right, "wrong": wrong, "untouched": {}}.items():
        notebook = nbformat.read(tmp_path / "release/week2/assignment.ipynb", 4)
        for cell in notebook.cells:
            assert "SOLUTION" not in cell.source
            cell.source = answers.get(cell.id, cell.source)
        (tmp_path / "submitted" / student / "week2").mkdir(parents=True)
        nbformat.write(notebook, tmp_path / "submitted" / student / "week2/assignment.ipynb")
    run(mark)

    with (tmp_path / "grades.csv").open() as grades:
        marks = {row["student_id"]: float(row["score"]) for row in csv.DictReader(grades)}
    assert marks == {"right": 5, "wrong": 1, "untouched": 0}
    marked = nbformat.read(tmp_path / "autograded/wrong/week2/assignment.ipynb", 4)
    (error,) = next(cell.outputs for cell in marked.cells if cell.id == "check-recursion")
    assert error.ename == "AssertionError"
    assert "needs half weight" in error.evalue
