"""Sends a public call through NetworkX's dispatcher, to the compiled backend by default."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import networkx as nx

from nx_simplex.graph import GraphLike, as_simplex_graph

P = ParamSpec("P")
T = TypeVar("T")

# The compiled function of each algorithm, by name. The backend hands them to NetworkX.
COMPILED: dict[str, Callable[..., Any]] = {}


def dispatchable(
    name: str, compiled: Callable[..., Any]
) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Register a plain Python reference with NetworkX, and `compiled` as its backend version."""

    def register(reference: Callable[P, T]) -> Callable[P, T]:
        COMPILED[name] = compiled
        registered: Callable[P, T] = nx._dispatchable(reference, name=name)
        return registered

    return register


def dispatch(
    algorithm: Callable[..., T], G: GraphLike, backend: str | None, /, *args: Any, **kwargs: Any
) -> T:
    """Call a `dispatchable` on any kind of graph.

    The graph is converted here, since NetworkX's cache of conversions goes stale on views.
    """
    if backend is None:
        backend = _preferred_backend(algorithm)
    elif backend not in ("simplex", "networkx", *algorithm.backends):  # type: ignore[attr-defined]
        raise ValueError(f"backend must be 'simplex' or 'networkx', not {backend!r}")
    if backend == "simplex":
        G = as_simplex_graph(G)
    elif not isinstance(G, nx.Graph):
        G = as_simplex_graph(G).to_networkx()
    return algorithm(G, *args, backend=backend, **kwargs)


def _preferred_backend(algorithm: Any) -> str:
    priorities: Any = nx.config.backend_priority
    listed: list[str] = priorities.get(algorithm.name, priorities.algos)
    return next((b for b in listed if b == "networkx" or b in algorithm.backends), "simplex")
