"""An upload button for measured signals, with the controls that settle what a file leaves open."""

import contextlib
import re
from collections.abc import Callable
from typing import Any

import ipywidgets

from convlab.measured.reading import MAX_FILE_BYTES, ReadError, Recording, read_signal
from convlab.measured.reading.units import TIME_UNITS
from convlab.ui import markup
from convlab.ui.widgets.base import box, html, on_change, reported_in, show
from convlab.ui.widgets.upload import Upload


def _name_or_index(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def _step(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise ValueError(f"the step must be a number of seconds, such as 0.001, got {text!r}") from None


def _rows(text: str) -> tuple[int, int | None]:
    if not (match := re.fullmatch(r"(\d+)\s*(?:[-–:,]\s*(\d*))?", text)):
        raise ValueError(f"rows must be a first and last row, such as 5-200, got {text!r}")
    return int(match[1]), int(match[2]) if match[2] else None


def _time_column(text: str) -> str | int | bool:
    return False if text.lower() in ("none", "false") else _name_or_index(text)


# For each option of read_signal: its label, and a hint with a parser, or its choices.
_TYPED: dict[str, tuple[str, str, Callable[[str], Any]]] = {
    "dt": ("Step (s)", "from the file", _step),
    "time_column": ("Time column", "name, index or none", _time_column),
    "rows": ("Rows", "all, or 5-200", _rows),
    "sheet": ("Sheet", "name, index or variable", _name_or_index),
    "encoding": ("Encoding", "such as cp1252", str),
}
_CHOSEN: dict[str, tuple[str, dict[str, Any]]] = {
    "time_unit": ("Time unit", {unit: unit for unit in TIME_UNITS}),
    "decimal": ("Decimal mark", {"point .": ".", "comma ,": ","}),
    "gaps": ("Gaps", {"skip": "skip", "interpolate": "interpolate"}),
    "day_first": ("Day first", {"True": True, "False": False}),
    "wrapped": ("Wrapped rows", {"True": True, "False": False}),
}
_CHANGE_THE_SIGNALS = ("sheet", "wrapped", "time_column")


class FileSource:
    def __init__(
        self, label: str, on_recording: Callable[[Recording], None], message: ipywidgets.HTML
    ) -> None:
        """`on_recording` may refuse with a ValueError; that and reading errors appear in `message`."""
        self._on_recording, self._message = on_recording, message
        self._name, self._content, self._quiet = "", b"", False
        self.upload = Upload(label, MAX_FILE_BYTES, self.open, self._refuse)
        self.widget = box("cl-file")
        self._report = html()
        self._recording: Recording | None = None
        self.options: dict[str, ipywidgets.Widget] = {}

    def open(self, name: str, content: bytes) -> None:
        if not self.options:
            self._build_options()
        self._name, self._content, self._quiet = name, content, True
        self._forget_columns()
        for option in _TYPED:
            self.options[option].value = ""
        for option in _CHOSEN:
            self.options[option].index = 0  # A value of None would show a blank, not "not set".
        self._quiet = False
        self._read()

    def show_for(self, in_use: Recording | None) -> None:
        """The file's controls make sense only while it is the signal in use."""
        show(self.widget, in_use is not None and in_use is self._recording)

    def read_column(self, index: int | None) -> Recording:
        """A signal of the open file, read with the current options. A ValueError names the control to set."""
        try:
            return read_signal(self._content, index, **self._chosen())
        except ReadError as error:
            control = self.options.get(error.option or "")
            self._more.value |= control is not None
            message = error.naming(control and f"“{control.description}”")
            raise ValueError(f"“{self._name}”: {message}") from None

    def _build_options(self) -> None:
        """Not before the first file: most visits bring none, and each widget slows the page's start."""
        column = ipywidgets.Dropdown(description="Column")
        for option, (label, hint, _) in _TYPED.items():
            self.options[option] = ipywidgets.Text(
                description=label, placeholder=hint, continuous_update=False
            )
        for option, (label, choices) in _CHOSEN.items():
            self.options[option] = ipywidgets.Dropdown(description=label, options={"not set": None} | choices)
        self._details = box("cl-stack", *self.options.values())
        self._more = ipywidgets.Checkbox(description="Reading options", indent=False)
        on_change(self._more, lambda shown: show(self._details, shown))
        show(self._details, False)
        self.options["column"] = column
        for option in _CHANGE_THE_SIGNALS:
            on_change(self.options[option], lambda _: self._forget_columns())
        for control in self.options.values():
            on_change(control, lambda _: None if self._quiet else self._read())
        self.widget.children = [column, self._more, self._details, self._report]

    def _forget_columns(self) -> None:
        """The index chosen among one set of signals may lie past the end of the next."""
        was_quiet, self._quiet = self._quiet, True
        self.options["column"].options = ()
        self._quiet = was_quiet

    def _refuse(self, reason: str) -> None:
        self._message.value = markup.notice(reason, "error")

    def _read(self) -> None:
        self._report.value = self._message.value = ""
        show(self.widget, True)
        with reported_in(self._message):
            try:
                recording = self.read_column(self.options["column"].value)
            except ValueError:
                self._offer_other_columns()
                raise
            self._recording = recording
            self._describe(recording)
            self._on_recording(recording)

    def _chosen(self) -> dict[str, Any]:
        typed = {option: self.options[option].value.strip() for option in _TYPED}
        parsed = {option: _TYPED[option][2](text) for option, text in typed.items() if text}
        return parsed | {option: self.options[option].value for option in _CHOSEN}

    def _offer_other_columns(self) -> None:
        """A gap in the first signal must not keep the others out of reach."""
        if not self.options["column"].options:
            with contextlib.suppress(ValueError):
                options = self._chosen()
                options["gaps"] = "skip"
                self._list_columns(read_signal(self._content, **options))

    def _list_columns(self, recording: Recording) -> None:
        column, self._quiet = self.options["column"], True
        options = [(name[:60], index) for index, name in enumerate(recording.columns)]
        if list(column.options) != options:
            column.options = options
            column.value = recording.columns.index(recording.name)
        self._quiet = False

    def _describe(self, recording: Recording) -> None:
        self._list_columns(recording)
        self._report.value = markup.paragraph(f"{self._name}: {' '.join(recording.notes)}")
