"""Marks the classes that users see."""

from typing import TypeVar

Class = TypeVar("Class", bound=type)


def public(cls: Class) -> Class:
    """Pickles and tracebacks then call it `nx_simplex.NAME`, wherever it is defined."""
    cls.__module__ = "nx_simplex"
    return cls
