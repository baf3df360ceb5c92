"""The public names, which `nx_simplex` hands out on first use."""

import nx_simplex.datasets as datasets
from nx_simplex.algorithms.counts import (
    almost_simplex_counts,
    simplex_closing_contributions,
    simplex_closing_probabilities,
    simplex_counts,
    simplex_signature,
)
from nx_simplex.algorithms.listing import almost_simplices, simplices
from nx_simplex.exceptions import (
    CheckpointError,
    CountOverflowError,
    GraphFileError,
    InfeasibleTargetError,
    MissingExtraError,
    TargetNotReachedError,
    TooExpensiveError,
)
from nx_simplex.graph import SimplexGraph
from nx_simplex.signature import Signature

__all__ = [
    "CheckpointError",
    "CountOverflowError",
    "GraphFileError",
    "InfeasibleTargetError",
    "MissingExtraError",
    "Signature",
    "SimplexGraph",
    "TargetNotReachedError",
    "TooExpensiveError",
    "almost_simplex_counts",
    "almost_simplices",
    "datasets",
    "simplex_closing_contributions",
    "simplex_closing_probabilities",
    "simplex_counts",
    "simplex_signature",
    "simplices",
]
