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
from nx_simplex.algorithms.homology import betti_bounds, betti_numbers, euler_characteristic
from nx_simplex.algorithms.listing import almost_simplices, simplices
from nx_simplex.algorithms.maximal import maximal_simplex_counts
from nx_simplex.algorithms.motifs import motif_closing_ratios
from nx_simplex.algorithms.neighborhoods import neighborhood_table
from nx_simplex.algorithms.participation import (
    edge_participation,
    node_participation,
    participation_table,
)
from nx_simplex.algorithms.series import signature_table, threshold_signatures
from nx_simplex.algorithms.skeletons import skeleton_edge_counts, skeleton_subgraph
from nx_simplex.algorithms.space import connection_probability
from nx_simplex.algorithms.subpopulations import signatures_by

__all__ = [
    "almost_simplex_counts",
    "almost_simplices",
    "betti_bounds",
    "betti_numbers",
    "closing_counts",
    "connection_probability",
    "edge_participation",
    "estimate_signature",
    "euler_characteristic",
    "maximal_simplex_counts",
    "motif_closing_ratios",
    "neighborhood_table",
    "node_participation",
    "participation_table",
    "signature_table",
    "signatures_by",
    "simplex_closing_contributions",
    "simplex_closing_probabilities",
    "simplex_counts",
    "simplex_signature",
    "simplices",
    "skeleton_edge_counts",
    "skeleton_subgraph",
    "threshold_signatures",
]
