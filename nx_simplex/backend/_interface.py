"""The object that NetworkX loads as the backend "simplex"."""

from collections.abc import Callable
from typing import Any

import nx_simplex._api  # noqa: F401  (importing an algorithm registers its compiled version)
from nx_simplex.algorithms._dispatch import COMPILED
from nx_simplex.graph import SimplexGraph, as_simplex_graph


def convert_from_nx(G: Any, *_: object, **__: object) -> SimplexGraph:
    return as_simplex_graph(G)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result.to_networkx() if isinstance(result, SimplexGraph) else result


def __getattr__(name: str) -> Callable[..., Any]:
    if name not in COMPILED:
        raise AttributeError(f"the simplex backend does not implement {name!r}")
    return COMPILED[name]
