"""The package's errors. A wrong argument is a `TypeError` or `ValueError`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import networkx as nx

from nx_simplex._public import public


class ArgumentError(ValueError):
    """A wrong value. The command line puts its flag, not `argument`, before `problem`."""

    def __init__(self, argument: str, problem: str) -> None:
        super().__init__(argument, problem)
        self.argument, self.problem = argument, problem

    def __str__(self) -> str:
        return f"{self.argument} {self.problem}"


class _WithAdvice(Exception):
    """The message is `reason`, which names no argument, and then advice for a caller in Python.

    The command line gives its own advice, with its flags.
    """

    def __init__(self, message: str = "", *, advice: str = "") -> None:
        super().__init__(f"{message}. {advice}" if advice else message)
        self.reason = message

    def prefix(self, text: str) -> None:
        """Put `text`, which says where the error arose, before the message."""
        self.reason, self.args = text + self.reason, (text + self.args[0],)


@public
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
    k : int or None
        For null models, the number of samples that is predicted to fit, with that ``max_dim``.
    """

    k: int | None = None

    def __init__(
        self,
        message: str,
        max_dim: int | None = None,
        *,
        advice: str = "",
        time_limit: float | None = None,
        predicted_seconds: float | None = None,
        k: int | None = None,
    ) -> None:
        super().__init__(message, advice=advice)
        self.max_dim, self.k = max_dim, k
        self.time_limit = time_limit
        self.predicted_seconds = predicted_seconds


@public
class MemoryLimitError(TooExpensiveError):
    """The work needs more memory than ``memory_limit``, or is predicted to."""


@public
class CountOverflowError(_WithAdvice, nx.NetworkXException, OverflowError):
    """A count is too large for the kernels to hold exactly."""


@public
class InfeasibleTargetError(_WithAdvice, nx.NetworkXUnfeasible):
    """No graph has the target signature, or the graph would be too large to build.

    Attributes
    ----------
    nodes_needed : int or None
        The size of a construction that would pass ``max_nodes``.
    nearest_density : fractions.Fraction or None
        The closest p_1 that was found, if padding cannot reach the target's.
    """

    def __init__(
        self,
        message: str = "",
        *,
        advice: str = "",
        nodes_needed: int | None = None,
        nearest_density: Fraction | None = None,
    ) -> None:
        super().__init__(message, advice=advice)
        self.nodes_needed, self.nearest_density = nodes_needed, nearest_density


@public
class TargetNotReachedError(_WithAdvice, nx.NetworkXAlgorithmError):
    """The target signature was not reached, in ``time_limit`` or before closure gave up.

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
        best: nx.Graph[Any] | Callable[[], nx.Graph[Any] | None] | None = None,
        missed: Iterable[int] = (),
        *,
        advice: str = "",
    ) -> None:
        super().__init__(message, advice=advice)
        self._best = best
        self.missed = tuple(missed)

    @cached_property
    def best(self) -> nx.Graph[Any] | None:
        """Built on first use: for a large graph that can take longer than the time limit."""
        return self._best() if callable(self._best) else self._best

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args, vars(self) | {"_best": self.best}


@public
class NotConvergedError(_WithAdvice, nx.NetworkXAlgorithmError):
    """Markov chains did not pass their test of convergence, or are sure not to in ``time_limit``.

    Attributes
    ----------
    reason : str
        The message without its advice.
    models : NullModels
        The samples as they stand, with their diagnostics. They meet their constraints, but
        statistics of them cannot be trusted.
    seconds_needed : float or None
        A forecast for the whole call, which is often too low. None if time was not the cause.
    """

    def __init__(
        self,
        message: str,
        models: Any = None,
        seconds_needed: float | None = None,
        *,
        advice: str = "",
    ) -> None:
        super().__init__(message, advice=advice)
        self.models, self.seconds_needed = models, seconds_needed


class Option(NamedTuple):
    """An option of `read_graph` that an error names, and the value that it suggests, if any."""

    name: str
    value: str | bool | None = None

    def __str__(self) -> str:
        if isinstance(self.value, str):
            return f'{self.name}="{self.value}"'
        return f"{self.name}={'' if self.value is None else self.value}"


@public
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

    def __reduce__(self) -> tuple[Any, ...]:
        parts = [tuple(part) if isinstance(part, Option) else part for part in self.parts]
        return type(self), self.args, vars(self) | {"parts": parts, "options": ()}

    def __setstate__(self, state: Any) -> None:
        parts = tuple(Option(*p) if isinstance(p, tuple) else p for p in state["parts"])
        options = tuple(part for part in parts if isinstance(part, Option))
        vars(self).update(state, parts=parts, options=options)

    def describe(self, spell: Callable[[Option], str]) -> str:
        """The message, with each option as `spell` writes it."""
        text = "".join(spell(p) if isinstance(p, Option) else str(p) for p in self.parts)
        return text if self.path is None else f"{self.path}: {text}"


@public
class CheckpointError(nx.NetworkXError):
    """A checkpoint is damaged, belongs to other work, or cannot be saved.

    Attributes
    ----------
    path : str or None
        The file.
    """

    def __init__(self, message: str = "", path: str | None = None) -> None:
        super().__init__(message)
        self.path = path


@public
class MissingExtraError(nx.NetworkXException, ImportError):
    """A feature needs an optional package that is not installed.

    Attributes
    ----------
    name, extra : str or None
        The package, and the extra of nx-simplex that installs it.
    """

    def __init__(self, message: str = "", name: str | None = None, extra: str | None = None):
        super().__init__(message)
        self.name, self.extra = name, extra
