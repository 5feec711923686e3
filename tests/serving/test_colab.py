"""Beside the packages that Google Colab has. Colab itself, with its own page and kernel, is not run."""

import json
import re
import subprocess
import sys

import pytest
import requests
from packaging.utils import canonicalize_name

from tests.serving.environments import CHECKOUT, PROGRAMS, succeed, uv
from tests.serving.test_dependencies import NEEDS
from tests.support import servers

# From googlecolab/backend-info, August 2026.
PINS = """
anywidget==0.9.21 ipykernel==6.17.1 ipython==7.34.0 ipywidgets==7.7.1 jinja2==3.1.6 jupyter_client==7.4.9
jupyter_core==5.9.1 jupyter_server==2.20.0 matplotlib==3.10.0 mpmath==1.3.0 nbclient==0.10.4 nbconvert==7.17.1
nbformat==5.11.1 notebook==6.5.7 numpy==2.1.3 pillow==11.3.0 psutil==5.9.5 pyzmq==26.2.1 scipy==1.16.3
sympy==1.14.0 threadpoolctl==3.6.0 tornado==6.5.7 traitlets==5.7.1
"""
COLAB = {canonicalize_name(name): version for name, version in (pin.split("==") for pin in PINS.split())}

LIBRARY = """
import numpy as np, convlab as cl
t = np.arange(201) * 0.02
y = cl.recursive(cl.System.from_text("1/(s+2)"), np.ones_like(t), 0.02, rule="foh")
np.testing.assert_allclose(y, (1 - np.exp(-2 * t)) / 2, atol=1e-12)
np.testing.assert_allclose(cl.fit(t, np.exp(-2 * t)).system.poles, [-2], rtol=1e-6)
"""
# Every cell of every notebook, with live widgets, in a kernel of Colab's version.
LESSONS = """
import pathlib, nbclient, nbformat
paths = sorted(pathlib.Path().glob("*.ipynb"))
cells = [cell for path in paths for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
nbclient.NotebookClient(nbformat.v4.new_notebook(cells=cells), timeout=600).execute()
for cell in cells:
    assert not [output for output in cell.outputs if output.get("name") == "stderr"], cell
    if "ui.figure(" in cell.source:
        assert "application/vnd.jupyter.widget-view+json" in cell.outputs[-1].data, cell
print(len(paths))
"""


def test_no_floor_but_that_of_ipywidgets_passes_colab_s_version():
    needs = {canonicalize_name(need.name): need.specifier for need in NEEDS if need.marker is None}
    assert [name for name, version in COLAB.items() if version not in needs.get(name, [version])] == [
        "ipywidgets"
    ]


def test_no_trait_type_is_subscripted_as_colab_s_traitlets_cannot_do_that():
    sources = {path.name: path.read_text(encoding="utf-8") for path in CHECKOUT.glob("convlab/**/*.py")}
    assert [name for name, text in sources.items() if re.search(r'(?<!")traitlets\.\w+\[', text)] == []


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """convlab is installed by pip, as on Colab, since another installer may choose other versions."""
    folder = tmp_path_factory.mktemp("colab")
    uv("venv", f"--python={sys.executable}", folder)
    uv("pip", "install", f"--python={folder}", "pip", *PINS.split())
    succeed(folder / PROGRAMS / "python", "-m", "pip", "install", "--no-compile", CHECKOUT)
    return folder / PROGRAMS / "python"


@pytest.mark.deployment
def test_installing_replaces_only_ipywidgets(python):
    listed = json.loads(succeed(python, "-m", "pip", "list", "--format=json"))
    installed = {canonicalize_name(package["name"]): package["version"] for package in listed}
    assert [name for name, version in COLAB.items() if installed[name] != version] == ["ipywidgets"]


@pytest.mark.deployment
def test_the_library_works_and_the_lessons_run(python, tmp_path):
    succeed(python, "-c", LIBRARY, cwd=tmp_path)
    succeed(python, "-m", "convlab", "lab", "--copy-only", ".", cwd=tmp_path)
    assert int(succeed(python, "-c", LESSONS, cwd=tmp_path)) == len(list(CHECKOUT.glob("notebooks/*.ipynb")))
    succeed(python, "-m", "convlab", "handouts", cwd=tmp_path)


@pytest.mark.deployment
def test_the_lab_starts_and_the_dashboard_says_what_it_needs(python):
    with servers.lab(python=python) as server:
        assert requests.get(server.url, timeout=60).ok
    result = subprocess.run(
        [python, "-m", "convlab", "dashboard"], capture_output=True, text=True, timeout=60
    )
    assert result.returncode == 1
    assert 'pip install "ipykernel>=6.29" "jupyter-client>=8.10" "jupyter-server>=2.21"' in result.stderr
