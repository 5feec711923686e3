"""What a run of the paper's formulas hands back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from convlab.core.support.arrays import Floats

Row = tuple[float, ...]


class State(NamedTuple):
    """All that one term remembers of the past, at one sample.

    Attributes
    ----------
    P, P_bar : tuple of float
        The paper's P and P̄, for each power p = 0…D. Case 2 has no P̄.

    Examples
    --------
    >>> from convlab import Term, paper
    >>> paper.case2_linear(paper.coefficients(Term(power=1), dt=1), [2, 2, 2])[2]
    State(P=(3.0, 4.0), P_bar=())
    """

    P: Row
    P_bar: Row = ()


@dataclass(frozen=True, slots=True)
class Step:
    """One sample of a `Run`.

    Attributes
    ----------
    n : int
        The sample's number.
    P, P_bar : tuple of tuple of float
        The state, as ``P[term][power]``.
    y : float
        The output y_n.
    multiplications, additions : int
        The operations that this sample took.

    Examples
    --------
    >>> from convlab import System, Term, paper
    >>> paper.convolve(System([Term()]), [2, 2, 2], dt=1).trace[2]
    Step(n=2, P=((3.0,),), P_bar=((0.0,),), y=4.0, multiplications=5, additions=4)
    """

    n: int
    P: tuple[Row, ...]
    P_bar: tuple[Row, ...]
    y: float
    multiplications: int
    additions: int


@dataclass(frozen=True)
class Cost:
    """Arithmetic and memory, counted as in the paper's Section 3.

    Attributes
    ----------
    multiplications, additions : int
        The operations. Subtractions count as additions.
    stored : int
        The past values kept.

    Examples
    --------
    >>> from convlab import System, Term, paper
    >>> paper.step_cost(System([Term(decay=1, frequency=3)]))
    Cost(multiplications=7, additions=6, stored=3)
    """

    multiplications: int
    additions: int
    stored: int


@dataclass(frozen=True, eq=False)
class Run:
    """What `convolve` and `weighted_sum` return.

    Attributes
    ----------
    y : ndarray
        The output.
    trace : tuple of Step
        One for each sample.
    stored : int
        The past values that a step needs to have kept.

    Examples
    --------
    >>> from convlab import System, Term, paper
    >>> paper.convolve(System([Term()]), [2, 2, 2], dt=1)
    Run(y=array([0., 2., 4.]), stored=3)
    """

    y: Floats
    trace: tuple[Step, ...] = field(repr=False)
    stored: int

    @property
    def multiplications(self) -> int:
        """The multiplications of all steps together.

        Returns
        -------
        int

        Examples
        --------
        >>> from convlab import System, Term, paper
        >>> paper.weighted_sum(System([Term()]), [2, 2, 2], dt=1).multiplications
        6
        """
        return sum(step.multiplications for step in self.trace)

    @property
    def additions(self) -> int:
        """The additions of all steps together.

        Returns
        -------
        int

        Examples
        --------
        >>> from convlab import System, Term, paper
        >>> paper.weighted_sum(System([Term()]), [2, 2, 2], dt=1).additions
        3
        """
        return sum(step.additions for step in self.trace)
