"""Lets the pickles of earlier releases find classes that have since moved."""

import sys
from importlib import import_module
from types import ModuleType

# For each module that a released pickle names and that is gone: where its classes are now.
_MOVED = {
    "_edges": {"Edges": "graph._edges"},
    "_nodes": {"NodeTable": "graph._nodes"},
    "readwrite._report": {"ReadReport": "_tables.report"},
    "generators._run": {"Drawn": "generators._null_models.recount"},
    "generators._null_test": {"NullTest": "generators._comparison.null_test"},
    "generators._diagnostics": {
        "Comparison": "generators._null_models.diagnostics",
        "Diagnostics": "generators._null_models.diagnostics",
    },
    "generators._hebbian_parameters": {"HebbianParameters": "generators.hebbian"},
}


class _ReleasedModule(ModuleType):
    def __getattr__(self, name: str) -> object:
        moved = _MOVED[self.__name__.removeprefix("nx_simplex.")]
        if name not in moved:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"nx_simplex.{moved[name]}"), name)


def register_released_modules() -> None:
    """Nothing is imported until a pickle asks for a class."""
    for module in _MOVED:
        sys.modules[f"nx_simplex.{module}"] = _ReleasedModule(f"nx_simplex.{module}")
