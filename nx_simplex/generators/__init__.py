"""Graphs with a chosen signature, and null models.

A sample goes one way: a `Problem` (`_observed`, `_random_signature`), a random graph (`_start`),
a search (`_search`), a stationary chain (`_sample`), a recount (`_run`) and `_diagnostics`.
"""

from nx_simplex.generators._closing import close_almost_simplices
from nx_simplex.generators._disjoint import disjoint_simplex_graph
from nx_simplex.generators._null_models import null_models
from nx_simplex.generators._null_test import null_test
from nx_simplex.generators._random_signature import random_signature_graph
from nx_simplex.generators.hebbian import HebbianParameters, hebbian_graph

__all__ = [
    "HebbianParameters",
    "close_almost_simplices",
    "disjoint_simplex_graph",
    "hebbian_graph",
    "null_models",
    "null_test",
    "random_signature_graph",
]
