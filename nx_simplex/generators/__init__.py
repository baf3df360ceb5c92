"""Graphs with a chosen signature, null models, and tests against them."""

from nx_simplex.generators._comparison.null_test import null_test
from nx_simplex.generators._comparison.signatures import compare_signatures
from nx_simplex.generators._disjoint.construction import disjoint_simplex_graph
from nx_simplex.generators._growth import close_almost_simplices
from nx_simplex.generators._null_models.models import null_models
from nx_simplex.generators._null_models.random_signature import random_signature_graph
from nx_simplex.generators.hebbian import HebbianParameters, hebbian_graph

__all__ = [
    "HebbianParameters",
    "close_almost_simplices",
    "compare_signatures",
    "disjoint_simplex_graph",
    "hebbian_graph",
    "null_models",
    "null_test",
    "random_signature_graph",
]
