"""The warning that a result is less accurate than it looks. The modules here decide when to give it."""

from __future__ import annotations

CROWDED = "the poles are too crowded or too lightly damped for double precision"


def loss_message(loss: float, cause: str = CROWDED) -> str:
    return f"The impulse response may be off by {loss:.1e} of its peak: {cause}."


class AccuracyWarning(UserWarning):
    """A result may be off by about `loss` times its peak. The message gives the cause and a remedy.

    It comes from a step that is too coarse, from a loop that its rule makes unstable, from a typed signal
    that is cut off at t = 0, and from a transfer function that double precision cannot hold.

    Parameters
    ----------
    loss : float
        The estimated error, as a share of the peak. It is kept as an attribute.
    message : str, optional
        What went wrong. The default speaks of crowded poles.

    Examples
    --------
    >>> import warnings
    >>> import convlab as cl
    >>> fast = cl.System([cl.Term(amplitude=200, decay=200)])
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     y = cl.recursive(fast, [1.0] * 40, dt=0.1)
    >>> caught[0].category.__name__, round(caught[0].message.loss)
    ('AccuracyWarning', 9)
    """

    def __init__(self, loss: float, message: str | None = None) -> None:
        super().__init__(*((loss, message) if message else (loss,)))
        self.loss = loss
        self._message = message

    def __str__(self) -> str:
        return self._message or loss_message(self.loss)
