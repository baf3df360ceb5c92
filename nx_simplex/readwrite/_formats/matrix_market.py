"""Matrix Market files, through SciPy.

Its parser allocates what the header declares, ignores the rest of a line, and crashes on a zero
byte, on a last line without a line break and on a dense matrix without rows.
"""

import io
import re

import numpy as np
import scipy.io

from nx_simplex._tables.errors import check_declared, listed, parsing, truncated
from nx_simplex._tables.request import Listing, Request
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._arrays import matrix_listing
from nx_simplex.readwrite._formats.sources import Source

_UNUSUAL_INDICES = re.compile(rb"\n(?![ \t]*\d+[ \t]+\d+\s)[ \t]*(\S+)[ \t]+(\S+)")


def read_mtx(source: Source, request: Request) -> Listing:
    banner, end, body = source.text(request.notes).lstrip().partition(b"\n")
    # SciPy would round the values of a file that wrongly declares integers.
    words = re.sub(rb"\S*integer", b"real", banner.lower()).split()[1:]
    body = re.sub(rb"\n[ \t]*[%#].*", b"\n", end + body)
    if stray := body.translate(None, b"0123456789+-.eE \t\nNnAaIiFf"):
        raise truncated(f"it has {listed([stray.decode()[0]])} among its numbers")
    body = re.sub(rb"\+(?<=\s\+)", b"", body)
    if b"coordinate" in words:
        body = _UNUSUAL_INDICES.sub(_plain_indices, body)
    if not body.endswith(b"\n"):
        request.notes.append("the last line has no line break: check that the file is complete")
    text = b"%%MatrixMarket " + b" ".join(words) + body + b"\n"
    with parsing("Matrix Market"):
        n, columns, entries, storage, field, symmetry = scipy.io.mminfo(io.BytesIO(text))
        check_declared(nodes=max(n, columns))
        if n != columns:
            raise GraphFileError(f"an adjacency matrix must be square, not {n:,} by {columns:,}")
        if storage == "array" and symmetry != "general":
            entries = n * (n + 1) // 2 - n * (symmetry == "skew-symmetric")
        indices, values = 2 * (storage == "coordinate"), {"pattern": 0, "complex": 2}.get(field, 1)
        is_space = np.frombuffer(body, np.uint8) <= ord(" ")
        numbers = np.count_nonzero(is_space[:-1] > is_space[1:]) - (3 if indices else 2)
        if numbers != entries * (indices + values) or not (n or indices):
            raise truncated(f"it does not hold the {entries:,} entries that it declares")
        matrix = scipy.io.mmread(io.BytesIO(text), spmatrix=False)
    if symmetry != "general":
        request.notes.append("the matrix is symmetric: each edge was read both ways")
    return matrix_listing(matrix, request)


def _plain_indices(line: re.Match[bytes]) -> bytes:
    """SciPy takes neither 1.0 nor 1e+00 for 1."""
    with parsing("Matrix Market"):
        if not all(float(index).is_integer() for index in line.groups()):
            raise truncated(f"the indices {listed(map(bytes.decode, line.groups()))} are not whole")
    return b"\n%d %d" % (float(line[1]), float(line[2]))
