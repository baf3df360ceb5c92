"""Labels and attributes as JSON, for the files that we write: plain data, never a pickle."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from nx_simplex._tables.errors import listed
from nx_simplex.exceptions import GraphFileError

_CONTAINERS: dict[str, Any] = {"tuple": tuple, "frozenset": frozenset, "set": set, "dict": dict}


def to_json(value: Any) -> Any:
    """What `json` can write. An object of any other kind becomes its text."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list):
        return [to_json(item) for item in value]
    if isinstance(value, Mapping):
        return {"dict": [[to_json(key), to_json(item)] for key, item in value.items()]}
    for name, kind in _CONTAINERS.items():
        if isinstance(value, kind):
            return {name: [to_json(item) for item in value]}
    return str(value)


def from_json(value: Any) -> Any:
    if isinstance(value, list):
        return [from_json(item) for item in value]
    if isinstance(value, dict):
        ((name, items),) = value.items()
        return _CONTAINERS[name](from_json(items))
    return value


def check_distinct(labels: Iterable[Hashable]) -> None:
    if repeated := [label for label, times in Counter(labels).items() if times > 1]:
        raise GraphFileError(f"different nodes have the same name in this file: {listed(repeated)}")
