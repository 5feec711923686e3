"""Printing that stays readable when the reader's encoding lacks a character, as a pipe on Windows does."""

import codecs
import io
import sys
import unicodedata

_KEYBOARD_SYMBOLS = {
    "−": "-", "±": "+/-", "×": "x", "·": "*", "⋅": "*", "∗": "*", "÷": "/", "⁄": "/", "√": "sqrt",
    "≤": "<=", "≥": ">=", "≈": "~", "≠": "!=", "∞": "inf", "→": "->", "←": "<-", "‖": "||", "°": "deg",
    "′": "'", "‘": "'", "’": "'", "“": '"', "”": '"',
}  # fmt: skip


def escape_what_cannot_be_printed() -> None:
    r"""Print a missing symbol as one would type it (− as -, Δ as Delta), and Ł or the like as \u0141."""
    codecs.register_error("convlab.keyboard", _replace)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="convlab.keyboard")


def _replace(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text, place = error.object, error.start
    # Without a caret, 10⁶ would read as 106.
    caret = _is_raised(text[place]) and not _is_raised(text[place - 1 : place])
    typed = "^" * caret + "".join(map(_as_typed, unicodedata.normalize("NFKC", text[place])))
    return typed.encode("ascii", "backslashreplace").decode(), place + 1


def _is_raised(character: str) -> bool:
    return bool(character) and unicodedata.decomposition(character).startswith("<super>")


def _as_typed(character: str) -> str:
    if unicodedata.category(character) == "Pd":  # every kind of dash
        return "-"
    match unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split():
        case ["GREEK", "SMALL", "LETTER", name]:
            return name.lower()
        case ["GREEK", "CAPITAL", "LETTER", name]:
            return name.capitalize()
    return _KEYBOARD_SYMBOLS.get(character, character)
