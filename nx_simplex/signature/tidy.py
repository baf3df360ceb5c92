"""Several signatures as one table, with a row for each graph and dimension."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from nx_simplex.signature._format import FIELDS
from nx_simplex.signature._signature import Signature

if TYPE_CHECKING:
    import pandas as pd

_NAMES = ("simplices", "almost_simplices", "probability", "contribution")


def tidy_columns(signatures: Mapping[Any, Signature]) -> dict[str, list[Any]]:
    """None stands for a value that is undefined or unknown. Estimates add their intervals."""
    are_exact = all(signature.exact for signature in signatures.values())
    bounds = [f"{name}_{end}" for name in _NAMES for end in ("low", "high")]
    names = ["graph", "d", *_NAMES, *([] if are_exact else ["exact", *bounds])]
    rows = [
        {"graph": name} | row for name, signature in signatures.items() for row in _rows(signature)
    ]
    return {name: [row[name] for row in rows] for name in names}


def _rows(signature: Signature) -> list[dict[str, Any]]:
    simplices, almost = signature.simplices, signature.almost_simplices
    intervals = signature.intervals
    if signature.exact:
        simplices = dict.fromkeys(almost, 0) | simplices
        intervals["simplices"] = {d: (count, count) for d, count in simplices.items()}
    columns = simplices, almost, signature.probabilities, signature.contributions()
    rows = []
    for d in sorted({*simplices, *almost}):
        row: dict[str, Any] = {"d": d, "exact": signature.exact}
        for name, field, column in zip(_NAMES, FIELDS, columns, strict=True):
            row[name] = column.get(d)
            row[f"{name}_low"], row[f"{name}_high"] = intervals[field].get(d, (None, None))
        rows.append(row)
    return rows


def tidy_frame(signatures: Mapping[Any, Signature]) -> pd.DataFrame:
    import pandas as pd

    def dtype(name: str, cells: list[Any]) -> Any:
        if name in ("graph", "d", "exact"):
            return None
        if name not in _NAMES[:2] or any(isinstance(cell, float) for cell in cells):
            return "float64"
        # A float column would round the counts.
        return "Int64" if max(filter(None, cells), default=0) < 2**63 else "object"

    columns = tidy_columns(signatures)
    return pd.DataFrame(
        {n: pd.Series(cells, dtype=dtype(n, cells)) for n, cells in columns.items()}
    )
