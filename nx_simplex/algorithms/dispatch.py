"""Chooses the backend of a public call: the compiled one by default, or one of NetworkX's."""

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


def dispatch(algorithm: Callable[..., T], G: GraphLike, backend: str | None, *args: Any) -> T:
    """Call a `dispatchable` on any kind of graph.

    The compiled version is called directly: NetworkX's cache of conversions goes stale on views.
    """
    registered: Any = algorithm
    if backend is None:
        backend = _preferred_backend(registered)
    elif backend not in ("simplex", "networkx", *registered.backends):
        raise ValueError(f"backend must be 'simplex' or 'networkx', not {backend!r}")
    if backend == "simplex":
        result: T = COMPILED[registered.name](as_simplex_graph(G), *args)
        return result
    if not isinstance(G, nx.Graph):
        G = as_simplex_graph(G).to_networkx()
    return algorithm(G, *args, backend=backend)


def _preferred_backend(algorithm: Any) -> str:
    priorities: Any = nx.config.backend_priority
    listed: list[str] = priorities.get(algorithm.name, priorities.algos)
    return next((b for b in listed if b == "networkx" or b in algorithm.backends), "simplex")
