"""Keeps a released module importable under its released name, which programs and pickles still use."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# The modules that were released directly under `convlab.core`, by the folder that holds them now.
_FOLDERS = {
    "model": ("integrals", "latex", "modes", "precise", "saved", "system", "term"),
    "methods": ("exact", "naive", "recursive", "rules", "stepper", "stream", "sums"),
    "fast": ("cache", "engine", "engines", "realform", "scan", "short", "uneven", "workspace"),
    "accuracy": ("coarse",),
    "support": ("arrays", "checks", "files", "formatting", "limits", "thinning"),
}
PRESENT_NAMES = {
    f"convlab.core.{name}": f"convlab.core.{folder}.{name}"
    for folder, names in _FOLDERS.items()
    for name in names
} | {"convlab.core.signal": "convlab.core.pieces"}


class _ReleasedNameImporter(MetaPathFinder, Loader):
    """Answers the import of a released name with the present module, so both give the same classes."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in PRESENT_NAMES else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(PRESENT_NAMES[module.__name__])


def keep_importable() -> None:
    """Let `import` find the released names. Python asks this importer when it finds no such file."""
    sys.meta_path.append(_ReleasedNameImporter())


def module_named(name: str) -> ModuleType:
    """The module that was released as the attribute `convlab.core.<name>`."""
    if f"convlab.core.{name}" not in PRESENT_NAMES:
        raise AttributeError(f"module 'convlab.core' has no attribute {name!r}")
    return import_module(f"convlab.core.{name}")
