"""Matrix Market files, whose entries are a table like any other.

`scipy.io.mmread` allocates what a header declares, and can crash on a damaged file.
"""

import re
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._arrays import matrix_listing, vertex_numbers
from nx_simplex.readwrite._errors import check_declared, parsing, truncated
from nx_simplex.readwrite._layout import check_last_line
from nx_simplex.readwrite._request import Listing, Request
from nx_simplex.readwrite._sources import Source
from nx_simplex.readwrite._tables import numbers
from nx_simplex.readwrite._text import WHITESPACE, Text, as_utf8
from nx_simplex.readwrite._text_tables import text_table

_BANNER = re.compile(
    rb"\s*%+MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|unsigned-integer"
    rb"|complex|pattern)\s+(general|symmetric|skew-symmetric|hermitian)",
    re.IGNORECASE,
)


def read_mtx(source: Source, request: Request) -> Listing:
    text = Text(as_utf8(source.read(), request.notes), WHITESPACE)
    banner, size = _BANNER.match(text.data), next(text.rows(), None)
    if banner is None or size is None:
        raise truncated("it lacks the banner or the size of a Matrix Market matrix")
    storage, field, symmetry = (word.decode().lower() for word in banner.groups())
    sparse, mirrored = storage == "coordinate", symmetry != "general"
    if len(size.cells) != 2 + sparse or not all(re.fullmatch("[0-9]{1,30}", c) for c in size.cells):
        raise truncated(f"line {size.line} is not the size of the matrix")
    n, columns, *stored = map(int, size.cells)
    check_declared(nodes=max(n, columns), rows=sum(stored))
    if n != columns:
        raise GraphFileError(f"an adjacency matrix must be square, not {n:,} by {columns:,}")
    skew = symmetry == "skew-symmetric"
    declared = stored[0] if sparse else n * (n + 1) // 2 - n * skew if mirrored else n * n

    names = ["row", "column"] * sparse + ["value"] * {"pattern": 0, "complex": 2}.get(field, 1)
    if not names:
        raise truncated("a dense matrix cannot be a pattern")
    table = text_table(text, names, size.line)
    cells = table.read(range(len(names)), 2 * sparse)
    if cells[0].size != declared:
        raise truncated(f"it declares {declared:,} entries and holds {cells[0].size:,}")
    check_last_line(text, request)
    parts = [numbers(column, decimal_comma=False, exact=True) for column in cells[2 * sparse :]]
    values = np.hypot(*parts) if len(parts) == 2 else parts[0] if parts else np.ones(declared, bool)
    sources: NDArray[Any]
    targets: NDArray[Any]
    if sparse:
        sources, targets = (vertex_numbers(table, column, n, first=1) for column in cells[:2])
    elif mirrored:
        targets, sources = np.triu_indices(n, skew)
    else:
        targets, sources = np.divmod(np.arange(declared), max(n, 1))
    if mirrored:
        off = sources != targets
        sources, targets = np.r_[sources, targets[off]], np.r_[targets, sources[off]]
        values = np.r_[values, -values[off] if skew else values[off]]
        request.notes.append("the matrix is symmetric: each edge was read both ways")
    kept = slice(None) if sparse else values != 0
    entries = values[kept], (sources[kept], targets[kept])
    with parsing("Matrix Market"):
        return matrix_listing(sp.coo_array(entries, shape=(n, n)), request)
