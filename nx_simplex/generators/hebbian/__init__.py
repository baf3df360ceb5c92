"""The paper's spiking network with Hebbian plasticity."""

from nx_simplex.generators.hebbian._graph import hebbian_graph
from nx_simplex.generators.hebbian._parameters import HebbianParameters

__all__ = ["HebbianParameters", "hebbian_graph"]
