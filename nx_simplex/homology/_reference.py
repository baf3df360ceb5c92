"""Betti numbers by textbook Gaussian elimination in plain Python."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import networkx as nx

from nx_simplex.algorithms.reference import FlagComplex, Simplex
from nx_simplex.homology._resources import Resources


def reference_betti_numbers(G: nx.Graph[Any], min_dim: int, resources: Resources) -> dict[int, int]:
    flag_complex, prime, betti = FlagComplex(G), resources.prime, {}
    simplices = list(flag_complex.simplices(min_dim))
    rank = _rank(simplices, flag_complex.simplices(min_dim - 1), prime) if min_dim else 0
    for d in range(min_dim, resources.options.top_dimension(len(G)) + 1):
        if not simplices:
            break
        cofaces = list(flag_complex.simplices(d + 1))
        rank_above = _rank(cofaces, simplices, prime)
        betti[d] = len(simplices) - rank - rank_above
        simplices, rank = cofaces, rank_above
    return betti


def _rank(simplices: list[Simplex], faces: Iterable[Simplex], prime: int) -> int:
    return len(reduced_pivots(simplices, list(faces), prime))


def reduced_pivots(
    simplices: list[Simplex], faces: list[Simplex], prime: int
) -> dict[Simplex, Simplex]:
    """``{face: simplex}``. A row is reduced until its last column is no other row's last."""
    column_of = {face: column for column, face in enumerate(faces)}
    by_last_column: dict[int, dict[int, int]] = {}
    found = {}
    for simplex in simplices:
        row = {
            column_of[simplex[:i] + simplex[i + 1 :]]: (-1) ** i % prime
            for i in range(len(simplex))
        }
        while row and (last := max(row)) in by_last_column:
            pivot = by_last_column[last]
            factor = row[last] * pow(pivot[last], -1, prime)
            for column, value in pivot.items():
                row[column] = (row.get(column, 0) - factor * value) % prime
                if not row[column]:
                    del row[column]
        if row:
            by_last_column[last], found[faces[last]] = row, simplex
    return found
