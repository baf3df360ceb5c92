"""The public algorithms, each with its plain Python reference."""

from nx_simplex.algorithms.closing import closing_counts
from nx_simplex.algorithms.motifs import motif_closing_ratios
from nx_simplex.algorithms.participation import edge_participation, node_participation
from nx_simplex.algorithms.subpopulations import signatures_by

__all__ = [
    "closing_counts",
    "edge_participation",
    "motif_closing_ratios",
    "node_participation",
    "signatures_by",
]
