"""New Python environments outside the checkout, and what must work in each."""

import os
import subprocess
import sys
from pathlib import Path

from tests.support import servers

CHECKOUT = Path(__file__).resolve().parents[2]
PINS = CHECKOUT / "binder" / "requirements.txt"
PROGRAMS = "Scripts" if os.name == "nt" else "bin"


def succeed(*command, **options):
    result = subprocess.run([str(word) for word in command], capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr[-3000:]
    return result.stdout


def uv(*words):
    return succeed(sys.executable, "-m", "uv", "--no-python-downloads", *words)


def new_environment(folder, *requirements, python=sys.executable):
    """Returns the folder of its programs."""
    succeed(python, "-m", "venv", folder)
    programs = folder / PROGRAMS
    succeed(programs / "python", "-m", "pip", "install", "--no-compile", "-c", PINS, *requirements)
    return programs


def check_explorer(page):
    """The explorer is drawn, the notebook's mathematics is typeset, and the kernel answers a slider."""
    servers.wait_for_explorer(page)
    page.locator("math, mjx-container").first.wait_for(state="attached")
    pictures = "[...document.querySelectorAll('.cl-explorer .cl-chart canvas')].map(c => c.ariaLabel).join()"
    before = page.evaluate(pictures)
    page.locator(".cl-explorer input[type=range][aria-label^=Step]").press("PageUp")
    page.wait_for_function(f"before => {pictures} !== before", arg=before)
