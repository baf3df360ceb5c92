"""The public names, which `nx_simplex` hands out on first use."""

import nx_simplex.datasets as datasets
import nx_simplex.drawing as drawing
import nx_simplex.generators as generators
from nx_simplex.algorithms import (
    almost_simplex_counts,
    almost_simplices,
    closing_counts,
    edge_participation,
    estimate_signature,
    motif_closing_ratios,
    node_participation,
    signatures_by,
    simplex_closing_contributions,
    simplex_closing_probabilities,
    simplex_counts,
    simplex_signature,
    simplices,
)
from nx_simplex.drawing import (
    plot_contributions,
    plot_motif_ratios,
    plot_null_distribution,
    plot_simplex_counts,
)
from nx_simplex.exceptions import (
    CheckpointError,
    CountOverflowError,
    GraphFileError,
    InfeasibleTargetError,
    MissingExtraError,
    TargetNotReachedError,
    TooExpensiveError,
)
from nx_simplex.generators import (
    HebbianParameters,
    close_almost_simplices,
    disjoint_simplex_graph,
    hebbian_graph,
    null_models,
    null_test,
    random_signature_graph,
)
from nx_simplex.graph import SimplexGraph
from nx_simplex.interop import from_graph_tool, to_graph_tool, to_property_maps
from nx_simplex.readwrite import read_graph, write_graph
from nx_simplex.signature import Signature

# Written out, as type checkers cannot follow a computed list.
__all__ = [
    "CheckpointError",
    "CountOverflowError",
    "GraphFileError",
    "HebbianParameters",
    "InfeasibleTargetError",
    "MissingExtraError",
    "Signature",
    "SimplexGraph",
    "TargetNotReachedError",
    "TooExpensiveError",
    "almost_simplex_counts",
    "almost_simplices",
    "close_almost_simplices",
    "closing_counts",
    "datasets",
    "disjoint_simplex_graph",
    "drawing",
    "edge_participation",
    "estimate_signature",
    "from_graph_tool",
    "generators",
    "hebbian_graph",
    "motif_closing_ratios",
    "node_participation",
    "null_models",
    "null_test",
    "plot_contributions",
    "plot_motif_ratios",
    "plot_null_distribution",
    "plot_simplex_counts",
    "random_signature_graph",
    "read_graph",
    "signatures_by",
    "simplex_closing_contributions",
    "simplex_closing_probabilities",
    "simplex_counts",
    "simplex_signature",
    "simplices",
    "to_graph_tool",
    "to_property_maps",
    "write_graph",
]
