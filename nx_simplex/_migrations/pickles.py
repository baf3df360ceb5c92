"""Lets the pickles of earlier releases find their classes, by the module paths that they name.

Pickles now name only `nx_simplex.NAME`, so a later move needs no entry here.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

# The modules that are gone, with the names that a pickle can ask of each.
_RELEASED = {
    "_edges": "Edges",
    "_nodes": "NodeTable",
    "graph._nodes": "NodeTable",
    "readwrite._report": "ReadReport",
    "generators._run": "Drawn",
    "generators._null_test": "NullTest",
    "generators._diagnostics": "Comparison Diagnostics",
    "generators._hebbian_parameters": "HebbianParameters",
    "generators._null_models": "NullModels",
    "generators._null_models.models": "NullModels",
    "generators._null_models.recount": "Drawn",
    "generators._null_models.diagnostics": "Comparison Diagnostics",
    "generators._null_models.random_signature": "_with_signature",
    "generators._comparison.null_test": "NullTest",
    "generators._comparison.result": "SignatureComparison",
    "generators._comparison.compared": "Compared Outcome",
    "generators._comparison.effects": "Effect",
}


def _public(name: str) -> Any:
    return getattr(import_module("nx_simplex"), name)


class _Fields(dict[str, Any]):
    """A class that is not public. Its owner now pickles it as a dict of its fields."""

    __setstate__ = dict.update


class _Pair(tuple[Any, Any]):
    """The same, for one that is now pickled as a pair."""

    def __new__(cls, first: Any, second: Any) -> Any:
        return first, second


class _Diagnostics:
    """Turns into today's class, with the fields that its release lacked."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first release did not test its chains for convergence.
        absent = {"converged": not state["steps"], "traces": {}}
        vars(self).update(absent | {"method": "uniform", "at_arrival": {}, "restarts": 0} | state)
        self.__class__ = _public("Diagnostics")


def _with_signature(graph: Any, max_dim: int, threads: int) -> Any:
    """`TargetNotReachedError.best`."""
    G = graph.to_networkx()
    signature = _public("simplex_signature")(graph, max_dim=max_dim, n_jobs=threads)
    G.graph["signature"] = signature.to_dict()
    return G


_RENAMED = {"Comparison": "SampledQuantity"}
_STAND_INS: dict[str, Any] = {
    **dict.fromkeys(["Drawn", "Compared", "Outcome", "Effect"], _Fields),
    **dict.fromkeys(["Edges", "NodeTable"], _Pair),
    "Diagnostics": _Diagnostics,
    "_with_signature": _with_signature,
}


class _ReleasedModule(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name not in _RELEASED[self.__name__.removeprefix("nx_simplex.")].split():
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return _STAND_INS.get(name) or _public(_RENAMED.get(name, name))


def register_released_modules() -> None:
    """Nothing is imported until a pickle asks for a class."""
    for module in _RELEASED:
        sys.modules[f"nx_simplex.{module}"] = _ReleasedModule(f"nx_simplex.{module}")
