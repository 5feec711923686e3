"""Undo."""

from collections import deque
from dataclasses import replace

from convlab.explorer.scenario import Scenario

DEPTH = 100
# Uploads are large, so undo reaches back over this many different ones at most.
KEPT_UPLOADS = 4


class History:
    """Changes that name the same gesture, such as one drag, are undone together."""

    def __init__(self, start: Scenario) -> None:
        self.current = start
        self._past: deque[Scenario] = deque(maxlen=DEPTH)
        self._gesture, self._origin = "", start

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    def before(self, gesture: str) -> Scenario:
        """The scenario that this gesture began from, or will begin from."""
        return self._origin if gesture and gesture == self._gesture else self.current

    def record(self, scenario: Scenario, gesture: str = "") -> None:
        """Looking at something else is not a change to undo."""
        self._origin, self._gesture = self.before(gesture), gesture
        remembered = bool(self._past) and self._past[-1] is self._origin
        if scenario.work != self._origin.work and not remembered:
            self._past.append(self._origin)
            self._forget_old_uploads(scenario)
        elif scenario.work == self._origin.work and remembered:
            self._past.pop()
        self.current = scenario

    def move_cursor(self, sample: int) -> None:
        """Play may move the cursor in the middle of a drag, which must stay one gesture."""
        self.current = replace(self.current, sample=sample)
        if self._origin.setting.step == self.current.setting.step:
            moved = replace(self._origin, sample=sample)
            if self._past and self._past[-1] is self._origin:
                self._past[-1] = moved
            self._origin = moved

    def undo(self) -> None:
        if self._past:
            self.current, self._gesture = self._past.pop(), ""

    def _forget_old_uploads(self, newest: Scenario) -> None:
        def uploads() -> int:
            return len({(id(s.setting.recording), id(s.setting.measurement)) for s in (*self._past, newest)})

        while uploads() > KEPT_UPLOADS:
            self._past.popleft()
