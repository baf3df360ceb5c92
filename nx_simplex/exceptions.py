"""The package's errors. A wrong argument is a plain `TypeError` or `ValueError`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import networkx as nx


class _WithAdvice(Exception):
    """The message is `reason`, which names no argument, and then advice for a caller in Python.

    The command line gives its own advice, with its flags.
    """

    def __init__(self, message: str = "", *, advice: str = "") -> None:
        super().__init__(f"{message}. {advice}" if advice else message)
        self.reason = message


class TooExpensiveError(_WithAdvice, nx.NetworkXException):
    """The work has taken longer than ``time_limit``, or is predicted to.

    Attributes
    ----------
    reason : str
        The message without its advice.
    max_dim : int or None
        The highest ``max_dim`` that is predicted to fit in the limit.
    time_limit : float or None
        The limit, in seconds.
    predicted_seconds : float or None
        The predicted time of the whole work. None if the limit passed without a prediction.
    """

    def __init__(
        self,
        message: str,
        max_dim: int | None = None,
        *,
        advice: str = "",
        time_limit: float | None = None,
        predicted_seconds: float | None = None,
    ) -> None:
        super().__init__(message, advice=advice)
        self.max_dim = max_dim
        self.time_limit = time_limit
        self.predicted_seconds = predicted_seconds


class CountOverflowError(_WithAdvice, nx.NetworkXException, OverflowError):
    """A count is too large for the kernels to hold exactly."""


class InfeasibleTargetError(nx.NetworkXUnfeasible):
    """No graph has the target signature, or the graph would be too large to build."""


class TargetNotReachedError(_WithAdvice, nx.NetworkXAlgorithmError):
    """The target signature was not reached in ``time_limit``.

    Attributes
    ----------
    reason : str
        The message without its advice.
    best : networkx.Graph
        The closest graph that was found.
    missed : tuple of int
        The dimensions in which it is outside the tolerance.
    """

    def __init__(
        self,
        message: str,
        best: nx.Graph[Any] | None = None,
        missed: Iterable[int] = (),
        *,
        advice: str = "",
    ) -> None:
        super().__init__(message, advice=advice)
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
