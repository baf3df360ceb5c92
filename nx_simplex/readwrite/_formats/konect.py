"""KONECT's edge lists, whose first line says what kind of graph they hold."""

import re

import numpy as np

from nx_simplex._tables.grid import WHITESPACE
from nx_simplex._tables.infer.edge_lists import edge_listing, find_ends
from nx_simplex._tables.request import Listing, Request
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._formats.sources import Source
from nx_simplex.readwrite._formats.text import Text


def read_konect(source: Source, request: Request) -> Listing:
    request.refuse("KONECT's format", "layout", "header", "delimiter")
    text = Text(source.text(request.notes), WHITESPACE)
    kind, weights = re.findall(r"\w+", next(filter(str.strip, text.lines())).lower())
    if weights == "dynamic":
        raise GraphFileError("its rows add and remove edges over time; save one moment as CSV")
    first = next(text.rows(), None)
    names = ["from", "to", "weight", "time"][: max(2, len(first.cells) if first else 0)]
    listing = edge_listing(text.table(names, 0), find_ends(names, request) or (0, 1), request)
    text.check_last_line(request.notes)
    listing.directed = kind == "asym"
    if kind == "bip":
        request.notes.append("its two columns number different nodes, 'left:1' and 'right:1'")
        (left, sources), (right, targets) = (
            np.unique(ends, return_inverse=True) for ends in (listing.sources, listing.targets)
        )
        sides = ("left", left), ("right", right)
        listing.labels = [f"{side}:{listing.labels[v]}" for side, nodes in sides for v in nodes]
        listing.sources, listing.targets = sources, targets + len(left)
    return listing
