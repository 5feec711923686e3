"""What is imported is declared, what is declared is pinned, and the pins need no compiler."""

import ast
import json
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.serving.environments import CHECKOUT, PINS, uv

PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
NEEDS = [Requirement(line) for line in PROJECT["dependencies"]]
PINNED_EXTRAS = ("test", "lint", "docs")
TOOLS = [Requirement(line) for extra in PINNED_EXTRAS for line in PROJECT["optional-dependencies"][extra]]
PINNED = [Requirement(line) for line in PINS.read_text().splitlines() if not line.startswith("#")]
NOT_INSTALLED = {"convlab", "tests", "benchmarks", "docs", *sys.stdlib_module_names}

PYTHONS = ["3.11", "3.12", "3.13", "3.14"]
PLATFORMS = {
    "x86_64-manylinux_2_28": PYTHONS,
    "aarch64-manylinux_2_28": PYTHONS,
    "x86_64-apple-darwin": PYTHONS,
    "aarch64-apple-darwin": PYTHONS,
    "x86_64-pc-windows-msvc": PYTHONS,
    "aarch64-pc-windows-msvc": PYTHONS[1:],  # PyYAML has no wheel for 3.11
}


def code_in(path):
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".py":
        return text
    cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]
    return "\n".join("".join(cell["source"]) for cell in cells)


def undeclared(sources, requirements):
    """The top-level modules that these sources import, and that none of the requirements provides."""
    modules = set()
    for node in (node for source in sources for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.Import):
            modules |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            modules.add(node.module.partition(".")[0])
    declared = {canonicalize_name(need.name) for need in requirements if need.marker is None}
    providers = packages_distributions()
    return {
        module
        for module in modules - NOT_INSTALLED
        if declared.isdisjoint(map(canonicalize_name, providers.get(module, [])))
    }


@pytest.mark.parametrize(
    ("patterns", "requirements"),
    [
        (["convlab/**/*.py", "notebooks/*.ipynb"], NEEDS),
        (["tests/**/*.py", "benchmarks/**/*.py", "docs/*.py"], NEEDS + TOOLS),
    ],
    ids=["product", "tools"],
)
def test_whatever_is_imported_is_declared(patterns, requirements):
    sources = [code_in(path) for pattern in patterns for path in CHECKOUT.glob(pattern)]
    assert sources
    assert undeclared(sources, requirements) == set(), "add these to pyproject.toml"


def test_a_package_that_only_comes_with_another_counts_as_undeclared():
    source = "import os, PIL.Image\ndef later():\n    from zmq.utils import jsonapi"
    assert undeclared([source], [Requirement("Pillow"), Requirement("voila")]) == {"zmq"}


def test_students_do_not_get_nbgrader_and_its_menus():
    assert "nbgrader" not in {pin.name for pin in PINNED}


def test_the_pins_are_exact_free_of_addresses_and_meet_the_project_s_needs():
    assert all(pin.url is None and [clause.operator for clause in pin.specifier] == ["=="] for pin in PINNED)
    for need in NEEDS + TOOLS:
        versions = [clause.version for pin in PINNED if pin.name == need.name for clause in pin.specifier]
        assert versions, f"{need.name} is not pinned"
        holds = any if need.marker else all  # a bound for one platform needs only that platform's pin
        assert holds(version in need.specifier for version in versions), need


@pytest.mark.deployment
@pytest.mark.ci
@pytest.mark.parametrize(
    ("platform", "python"), [(name, python) for name, pythons in PLATFORMS.items() for python in pythons]
)
def test_the_pins_are_complete_and_need_no_compiler(platform, python):
    resolved = uv(
        *(
            "pip",
            "compile",
            PINS,
            CHECKOUT / "pyproject.toml",
            *(f"--extra={extra}" for extra in PINNED_EXTRAS),
        ),
        *("--only-binary=:all:", f"--python-platform={platform}", f"--python-version={python}"),
        *("--no-header", "--no-annotate", f"--python={sys.executable}"),
    )
    assert set(resolved.split()) <= {f"{pin.name}{pin.specifier}" for pin in PINNED}
    assert "numpy==" in resolved
