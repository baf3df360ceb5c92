"""The package's errors. A wrong argument is a plain `TypeError` or `ValueError`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import networkx as nx


class TooExpensiveError(nx.NetworkXException):
    """The work is predicted to take longer than ``time_limit``.

    Attributes
    ----------
    max_dim : int or None
        The highest ``max_dim`` that is predicted to fit in the limit.
    """

    def __init__(self, message: str, max_dim: int | None = None) -> None:
        super().__init__(message)
        self.max_dim = max_dim


class CountOverflowError(nx.NetworkXException, OverflowError):
    """A count is too large for the kernels to hold exactly."""


class InfeasibleTargetError(nx.NetworkXUnfeasible):
    """No graph has the target signature, or the graph would be too large to build."""


class TargetNotReachedError(nx.NetworkXAlgorithmError):
    """The target signature was not reached in ``time_limit``.

    Attributes
    ----------
    best : networkx.Graph
        The closest graph that was found.
    missed : tuple of int
        The dimensions in which it is outside the tolerance.
    """

    def __init__(
        self, message: str, best: nx.Graph[Any] | None = None, missed: Iterable[int] = ()
    ) -> None:
        super().__init__(message)
        self.best = best
        self.missed = tuple(missed)


class GraphFileError(nx.NetworkXError, ValueError):
    """A file cannot be read or written as a graph, or its meaning is ambiguous."""


class CheckpointError(nx.NetworkXError):
    """A checkpoint is damaged, belongs to other work, or cannot be saved."""


class MissingExtraError(nx.NetworkXException, ImportError):
    """A feature needs an optional package that is not installed."""
