"""Matrix Market files, through SciPy.

Its parser allocates what the header declares, ignores what follows a number, and crashes on a
zero byte, on a last line without a line break and on a dense matrix without rows.
"""

import io
import re

import scipy.io

from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._errors import check_declared, listed, parsing, truncated
from nx_simplex.readwrite._formats.decoding import as_utf8
from nx_simplex.readwrite._formats.sources import Source
from nx_simplex.readwrite._infer.arrays import matrix_listing
from nx_simplex.readwrite._request import Listing, Request


def read_mtx(source: Source, request: Request) -> Listing:
    banner, end, body = as_utf8(source.read(), request.notes).lstrip().partition(b"\n")
    # SciPy would round the values of a file that wrongly declares integers.
    words = re.sub(rb"\S*integer", b"real", banner.lower()).split()[1:]
    body = re.sub(rb"\n[ \t]*[%#].*", b"\n", end + body)
    if stray := body.translate(None, b"0123456789+-.eE \t\nNnAaIiFf"):
        raise truncated(f"it has {listed([stray.decode()[0]])} among its numbers")
    if not body.endswith(b"\n"):
        request.notes.append("the last line has no line break: check that the file is complete")
    text = b"%%MatrixMarket " + b" ".join(words) + body + b"\n"
    with parsing("Matrix Market"):
        n, columns, entries, storage, field, symmetry = scipy.io.mminfo(io.BytesIO(text))
        check_declared(nodes=max(n, columns))
        if n != columns:
            raise GraphFileError(f"an adjacency matrix must be square, not {n:,} by {columns:,}")
        if storage == "array":
            # SciPy does not count the entries of a triangle.
            triangle = n * (n + 1) // 2 - n * (symmetry == "skew-symmetric")
            entries = (n * n if symmetry == "general" else triangle) * (1 + (field == "complex"))
        if entries > len(body) or (storage == "array" and not 0 < entries == len(body.split()) - 2):
            raise truncated(f"it does not hold the {entries:,} entries that it declares")
        matrix = scipy.io.mmread(io.BytesIO(text))
    if symmetry != "general":
        request.notes.append("the matrix is symmetric: each edge was read both ways")
    return matrix_listing(matrix, request)
