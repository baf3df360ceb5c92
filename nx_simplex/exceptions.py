"""The package's errors. A wrong argument is a plain `TypeError` or `ValueError`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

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


class Option(NamedTuple):
    """An option of `read_graph` that an error names, and the value that it suggests, if any."""

    name: str
    value: str | bool | None = None

    def __str__(self) -> str:
        if isinstance(self.value, str):
            return f'{self.name}="{self.value}"'
        return f"{self.name}={'' if self.value is None else self.value}"


class GraphFileError(nx.NetworkXError, ValueError):
    """A file cannot be read or written as a graph, or its meaning is ambiguous.

    Attributes
    ----------
    path : str or None
        The file.
    options : tuple
        The options of `read_graph` that are at fault or would settle the ambiguity. Each has a
        ``name``, and a suggested ``value`` or None.
    """

    def __init__(self, *parts: str | Option, path: str | None = None) -> None:
        self.parts, self.path = parts, path
        self.options = tuple(part for part in parts if isinstance(part, Option))
        super().__init__(self.describe(str))

    def describe(self, spell: Callable[[Option], str]) -> str:
        """The message, with each option as `spell` writes it."""
        text = "".join(spell(p) if isinstance(p, Option) else str(p) for p in self.parts)
        return text if self.path is None else f"{self.path}: {text}"


class CheckpointError(nx.NetworkXError):
    """A checkpoint is damaged, belongs to other work, or cannot be saved."""


class MissingExtraError(nx.NetworkXException, ImportError):
    """A feature needs an optional package that is not installed."""
