"""The object that NetworkX loads as the backend "simplex"."""

from collections.abc import Callable, Mapping, Sequence
from inspect import signature
from typing import Any

import nx_simplex
from nx_simplex.algorithms.dispatch import COMPILED
from nx_simplex.backend import FUNCTIONS, NETWORKX_FUNCTIONS, _clustering, _triads
from nx_simplex.graph import SimplexGraph, as_simplex_graph


def convert_from_nx(G: Any, *_: object, **__: object) -> SimplexGraph:
    # NetworkX would store the result here. A view's cache outlives changes to its parent, and
    # every hit warns, while converting costs less than counting. So nothing is kept.
    cache = getattr(G, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("simplex", None)
    return as_simplex_graph(G)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    if not isinstance(result, SimplexGraph):
        return result
    return result.to_networkx(weighted=result.weights is not None)


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """True, or why NetworkX has to answer this call itself."""
    if name not in NETWORKX_FUNCTIONS:
        return True
    try:
        arguments = _arguments(name, args, kwargs)
    except TypeError as error:  # A mistake, or a parameter that a later NetworkX has added.
        return str(error)
    if arguments["G"].is_multigraph():
        return "multigraphs are not supported"
    # The kernels use no weights, and ignoring the argument would hide that.
    return arguments.get("weight") is None or "weights are not supported"


def should_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """Whether a call that did not name this backend gains by converting its graph."""
    if name not in NETWORKX_FUNCTIONS:
        return True
    arguments = _arguments(name, args, kwargs)
    return not _clustering.are_few(arguments["G"], arguments.get("nodes")) or "too few nodes"


def _served(name: str) -> Callable[..., Any]:
    return _triads.triadic_census if name == "triadic_census" else getattr(_clustering, name)


def _arguments(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> Mapping[str, Any]:
    return signature(_served(name)).bind(*args, **kwargs).arguments


def __getattr__(name: str) -> Callable[..., Any]:
    if name in NETWORKX_FUNCTIONS:
        return _served(name)
    if name not in FUNCTIONS:
        raise AttributeError(f"the simplex backend does not implement {name!r}")
    getattr(nx_simplex, name)  # Loading an algorithm registers its compiled version.
    return COMPILED[name]
