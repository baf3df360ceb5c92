"""The public algorithms, each with its plain Python reference."""

from nx_simplex.algorithms.closing import closing_counts
from nx_simplex.algorithms.counts import (
    almost_simplex_counts,
    simplex_closing_contributions,
    simplex_closing_probabilities,
    simplex_counts,
    simplex_signature,
)
from nx_simplex.algorithms.estimation import estimate_signature
from nx_simplex.algorithms.listing import almost_simplices, simplices
from nx_simplex.algorithms.motifs import motif_closing_ratios
from nx_simplex.algorithms.participation import edge_participation, node_participation
from nx_simplex.algorithms.space import connection_probability
from nx_simplex.algorithms.subpopulations import signatures_by

__all__ = [
    "almost_simplex_counts",
    "almost_simplices",
    "closing_counts",
    "connection_probability",
    "edge_participation",
    "estimate_signature",
    "motif_closing_ratios",
    "node_participation",
    "signatures_by",
    "simplex_closing_contributions",
    "simplex_closing_probabilities",
    "simplex_counts",
    "simplex_signature",
    "simplices",
]
