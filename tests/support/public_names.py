"""The public names, and the sections of their docstrings, which are in NumPy's style."""

import importlib
import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from types import FunctionType
from typing import Any

MODULES = ("convlab", "convlab.signals", "convlab.paper", "convlab.ui")
OPERATORS = ("__call__", "__add__", "__sub__", "__mul__", "__neg__", "__truediv__")
MEMBER_KINDS = (FunctionType, property, cached_property, classmethod, staticmethod)


def public_names(module: str) -> Iterator[tuple[str, Any]]:
    """Each function and class of a module, by its full name, and after each class its members."""
    home = importlib.import_module(module)
    for name in sorted(home.__all__, key=lambda name: (name.lower(), name)):
        item = getattr(home, name)
        if inspect.isclass(item) or inspect.isroutine(item):
            yield f"{module}.{name}", item
        if inspect.isclass(item):
            yield from ((f"{module}.{name}.{member}", getattr(item, member)) for member in _members(item))


def _members(owner: type) -> list[str]:
    ours = [base for base in reversed(owner.__mro__) if base.__module__.startswith("convlab")]
    members = {name: member for base in ours for name, member in vars(base).items()}
    return [
        name
        for name, member in members.items()
        if isinstance(member, MEMBER_KINDS) and (member.__doc__ if name in OPERATORS else name[0] != "_")
    ]


def sections(item: Any) -> dict[str, str]:
    """A docstring by heading. What comes before the first heading is under ""."""
    description, *rest = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(item) or "", flags=re.M)
    return {"": description, **dict(zip(rest[::2], rest[1::2], strict=True))}


def call_signature(item: Any) -> inspect.Signature | None:
    """Without `self` and the types, which the docstring gives in words. None for what users do not call."""
    if not callable(item) or (inspect.isclass(item) and "Parameters" not in sections(item)):
        return None
    signature = inspect.signature(item)
    parameters = [p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"]
    return signature.replace(parameters=parameters, return_annotation=signature.empty)


def parameters_of(item: Any) -> list[str] | None:
    """How a call may be written: each parameter as `name`, `name=default`, `*name` or `*, name=default`."""
    if (signature := call_signature(item)) is None:
        return None
    return [("*, " if p.kind is p.KEYWORD_ONLY else "") + str(p) for p in signature.parameters.values()]
