"""What must happen before Jupyter is imported."""

import re
import sys
from importlib.metadata import version

# The library and the lessons run on older ones, such as Google Colab's. The dashboard needs these to start
# its kernels its own way, and to encrypt its lines to them.
DASHBOARD_NEEDS = {"ipykernel": "6.29", "jupyter-client": "8.10", "jupyter-server": "2.21"}


def check_dashboard_needs() -> None:
    old = [name for name, least in DASHBOARD_NEEDS.items() if _numbers(version(name)) < _numbers(least)]
    if old:
        found = ", ".join(f"{name} {version(name)}" for name in old)
        wanted = " ".join(f'"{name}>={DASHBOARD_NEEDS[name]}"' for name in old)
        raise ValueError(
            f"the dashboard needs newer versions than {found}. Run: {sys.executable} -m pip install {wanted}"
        )


def _numbers(release: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", release)]


def skip_slow_optional_imports() -> None:
    """jsonschema does without its checker of IRIs, whose import is up to half of a server's start."""
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
