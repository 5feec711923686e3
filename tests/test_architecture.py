import ast
import doctest
import importlib
import subprocess
import sys
from pathlib import Path

import pytest

import convlab

ROOT = Path(__file__).parents[1]
LAYERS = {"core": 0, "signals": 1, "paper": 1, "measured": 1, "explorer": 2, "course": 3, "ui": 4, "cli": 5}
SOURCES = sorted((ROOT / "convlab").rglob("*.py"))
INTERFACE_LIBRARIES = {"anywidget", "ipywidgets", "matplotlib", "traitlets"}


def imported(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{'.' * node.level}{node.module}.{alias.name}" for alias in node.names)


def violations(layer, source):
    def allowed(top, part="", *_):
        if top == "convlab":
            return part == "__version__" or (part in LAYERS and LAYERS[part] <= LAYERS[layer])
        return top != "" and (top not in INTERFACE_LIBRARIES or LAYERS[layer] >= LAYERS["ui"])

    return [name for name in imported(source) if not allowed(*name.split("."))]


def test_imports_point_one_way():
    for path in SOURCES:
        layer = path.relative_to(ROOT / "convlab").parts[0].removesuffix(".py")
        if not layer.startswith("__"):
            assert not violations(layer, path.read_text(encoding="utf-8")), path


@pytest.mark.parametrize(
    "line", ["from convlab import ui", "import convlab.paper.cost", "from ..ui import x", "import matplotlib"]
)
def test_a_wrong_import_would_be_caught(line):
    assert violations("core", f"def later():\n    {line}")


@pytest.mark.parametrize(
    ("statement", "absent"),
    [
        ("import convlab", {"matplotlib", "ipywidgets", "sympy", "scipy"}),
        ("from convlab import ui; ui.explorer()", {"sympy", "scipy", "matplotlib.pyplot"}),
    ],
)
def test_heavy_libraries_load_only_when_needed(statement, absent):
    code = f"{statement}; import sys; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "convlab.core.fast.engine" in loaded
    assert not absent & set(loaded.split())


def test_the_public_names_are_deliberate():
    assert set(convlab.__all__) == {
        *("Term", "System", "signals", "recursive", "naive", "exact", "Convolver"),
        *("read_signal", "Recording", "ReadError", "fit", "Fit", "AccuracyWarning"),
        *("closed_loop", "fit_window", "ParseError", "parse_system", "columns_to_csv"),
    }


@pytest.mark.parametrize(
    "path", [p for p in SOURCES if ">>>" in p.read_text(encoding="utf-8")], ids=lambda p: p.stem
)
def test_docstring_examples(path):
    module = importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
    assert not doctest.testmod(module).failed
