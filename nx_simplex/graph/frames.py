"""A data frame as an edge list or an adjacency matrix."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from nx_simplex._tables.frames import frame_table, is_pandas
from nx_simplex._tables.infer.captions import note_captions
from nx_simplex._tables.infer.checks import check_small_square
from nx_simplex._tables.infer.edge_lists import edge_listing, find_ends
from nx_simplex._tables.request import Listing, Request
from nx_simplex.exceptions import GraphFileError
from nx_simplex.graph._matrices import matrix_entries
from nx_simplex.graph._parts import Parts
from nx_simplex.graph.assemble import assemble

# What the report and errors say in place of a path.
FRAME_NAME = "table"


def frame_parts(frame: Any, directed: bool | None, weight: Hashable) -> Parts:
    """For a frame that is given as a graph, and so must need no options."""
    request = Request(directed=directed)
    try:
        listing = labelled_matrix(frame, request)
        if listing is None:
            table = frame_table(frame)
            ends = find_ends(table.names, request)
            if ends is None:
                raise TypeError(
                    "a DataFrame is a graph if its columns name the ends of its edges, as pre and "
                    "post do, or if its index and columns hold the same labels; convert any other "
                    "with from_table(table, source=..., target=...)"
                )
            request.weight = None if weight is None or weight is True else str(weight)
            listing = edge_listing(table, ends, request)
        elif weight not in (None, True, "weight"):
            raise ValueError(f"a matrix has no attribute {weight!r}; its values are the weights")
        return assemble(listing, request, FRAME_NAME, frame_kind(frame))
    except GraphFileError as error:
        advice = ". For options, convert it with from_table"
        raise GraphFileError(*error.parts, advice, path=FRAME_NAME) from None


def frame_kind(frame: Any) -> str:
    return type(frame).__module__.partition(".")[0]


def labelled_matrix(frame: Any, request: Request) -> Listing | None:
    """The entries of a pandas frame whose index and columns hold the same labels."""
    if not is_pandas(frame) or frame.shape[0] != frame.shape[1]:
        return None
    labels = frame.index.tolist()
    # `read_csv` leaves the labels of the columns as text.
    place = {str(label): at for at, label in enumerate(frame.columns.tolist())}
    if len(place) < len(labels) or set(place) != set(map(str, labels)):
        return None
    request.refuse("a matrix, whose entries are the weights", "weight")
    values = frame.to_numpy()
    if request.layout is None and labels == list(range(len(labels))):
        check_small_square(values)
    try:
        if values.dtype == object:  # nullable or mixed types
            values = frame.astype("Float64").to_numpy(float, na_value=np.nan)
        rows, columns, weights, _ = matrix_entries(values[:, [place[str(n)] for n in labels]])
    except (TypeError, ValueError) as error:
        raise GraphFileError(f"as an adjacency matrix, {error}") from None
    note_captions([str(frame.index.name)], [str(frame.columns.name)], request)
    return Listing(labels, rows, columns, weights, is_matrix=True)
