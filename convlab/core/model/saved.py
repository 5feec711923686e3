"""The versioned JSON document that holds a system. Scenarios add a section to it."""

import json
import os
import reprlib
from collections.abc import Collection
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

from convlab.core.model.system import System, from_parts, has_delay, require_few_parts, require_system
from convlab.core.model.term import Term
from convlab.core.support.checks import finite_number

FORMAT = "convlab"
# The newest version that can be read.
VERSION = 3
# A system is written in the oldest version that holds it, so that older releases can open it.
SYSTEM_VERSION, DELAY_VERSION = 1, 3
MAX_DOCUMENT_BYTES = 4_000_000


def system_to_json(system: System) -> str:
    return json.dumps(new_document(system), indent=2) + "\n"


def system_from_json(text: str | bytes) -> System:
    """The system in a saved system or a scenario."""
    return document_system(parse_document(text))


def read_document(path: str | os.PathLike[str]) -> bytes:
    """Of a file past the limit, only enough to be refused as too large."""
    with Path(path).open("rb") as file:
        return file.read(MAX_DOCUMENT_BYTES + 1)


def new_document(system: System) -> dict[str, Any]:
    version = DELAY_VERSION if has_delay(require_system(system)) else SYSTEM_VERSION
    return {"format": FORMAT, "version": version, "system": system_section(system)}


def system_section(system: System) -> dict[str, Any]:
    if has_delay(system):
        return {"parts": [{"delay": delay, **system_section(part)} for delay, part in system.parts]}
    return {"terms": [asdict(term) for term in system.terms], "feedthrough": system.feedthrough}


def parse_document(text: str | bytes) -> dict[str, Any]:
    if len(text) > MAX_DOCUMENT_BYTES:
        raise ValueError(
            f"the file is larger than the {MAX_DOCUMENT_BYTES / 1e6:g} MB limit for a convlab file"
        )
    try:
        document = json.loads(text.removeprefix("\ufeff") if isinstance(text, str) else text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"the file is damaged or is not JSON ({error})") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError(f'this is not a convlab file: it lacks "format": "{FORMAT}"')
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise ValueError(
            f'the file is damaged: "version" must be a whole number, got {reprlib.repr(version)}'
        )
    if version > VERSION:
        raise ValueError(
            f"the file has format version {reprlib.repr(version)}, newer than this "
            f"convlab reads ({VERSION}); "
            "update convlab"
        )
    return document


def section(
    value: object, name: str, required: Collection[str], optional: Collection[str] = ()
) -> dict[str, Any]:
    """A JSON object with just these keys, so that a misspelt key is not quietly ignored."""
    if not isinstance(value, dict):
        raise ValueError(f"{name} must be an object, got {reprlib.repr(value)}")
    if unknown := [key for key in value if key not in required and key not in optional]:
        raise ValueError(f"{name} has the unknown entry {reprlib.repr(unknown[0])}")
    if missing := [key for key in required if key not in value]:
        raise ValueError(f"{name} lacks {missing[0]!r}")
    return value


def document_system(document: dict[str, Any]) -> System:
    try:
        return section_system(document.get("system"))
    except (TypeError, ValueError) as error:
        raise ValueError(f"the file is damaged: {error}") from None


def section_system(value: object) -> System:
    """The reverse of `system_section`."""
    if not (isinstance(value, dict) and "parts" in value):
        return _system_without_delay(section(value, "system", ["terms"], ["feedthrough"]))
    listed = section(value, "system", ["parts"])["parts"]
    if not isinstance(listed, list):
        raise ValueError("parts must be a list")
    require_few_parts(len(listed))
    parts = []
    for n, entry in enumerate(listed, 1):
        saved = section(entry, f"part {n}", ["delay", "terms"], ["feedthrough"])
        if (delay := finite_number("delay", saved["delay"])) < 0:
            raise ValueError(f"part {n} has the negative delay {delay:g}")
        parts.append((delay, _system_without_delay(saved)))
    return from_parts(parts)


def _system_without_delay(saved: dict[str, Any]) -> System:
    if not isinstance(saved["terms"], list):
        raise ValueError("terms must be a list")
    names = [field.name for field in fields(Term)]
    terms = (Term(**section(term, f"term {n}", names)) for n, term in enumerate(saved["terms"], 1))
    return System(terms, saved.get("feedthrough", 0.0))
