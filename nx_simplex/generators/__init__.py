"""Graphs with a chosen signature, and null models."""

from nx_simplex.generators._null_models import null_models
from nx_simplex.generators._null_test import null_test
from nx_simplex.generators._random_signature import random_signature_graph
from nx_simplex.generators.hebbian import HebbianParameters, hebbian_graph

__all__ = [
    "HebbianParameters",
    "hebbian_graph",
    "null_models",
    "null_test",
    "random_signature_graph",
]
