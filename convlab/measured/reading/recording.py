"""What the reader returns."""

from __future__ import annotations

from dataclasses import dataclass

from convlab.core.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Recording:
    """One signal from a file, as `read_signal` returns it.

    Each parameter is kept as an attribute of the same name.

    Parameters
    ----------
    t : ndarray
        The times in seconds, strictly increasing.
    values : ndarray
        The signal at those times.
    dt : float or None
        The step in seconds, or None if the times are truly uneven.
    name : str
        The signal's name.
    unit : str
        Its unit, or "" if the file gives none.
    columns : tuple of str
        The names of all the file's signals.
    notes : tuple of str
        What was read, and what was assumed.

    Examples
    --------
    >>> from convlab import read_signal
    >>> recording = read_signal(b"t,force (N),speed\\n0,1.5,7\\n0.5,2.5,8")
    >>> recording.name, recording.unit, recording.dt, recording.columns
    ('force', 'N', 0.5, ('force', 'speed'))
    """

    t: Floats
    values: Floats
    dt: float | None
    name: str
    unit: str
    columns: tuple[str, ...]
    notes: tuple[str, ...]
