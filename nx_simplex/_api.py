"""The public names, which `nx_simplex` hands out on first use."""

import nx_simplex.algorithms as algorithms
import nx_simplex.datasets as datasets
import nx_simplex.drawing as drawing
import nx_simplex.generators as generators
import nx_simplex.generators.hebbian as hebbian
import nx_simplex.interop as interop
import nx_simplex.readwrite as readwrite
from nx_simplex.algorithms import *  # noqa: F403
from nx_simplex.algorithms.counts import (
    almost_simplex_counts,
    simplex_closing_contributions,
    simplex_closing_probabilities,
    simplex_counts,
    simplex_signature,
)
from nx_simplex.algorithms.estimation import estimate_signature
from nx_simplex.algorithms.listing import almost_simplices, simplices
from nx_simplex.drawing import *  # noqa: F403
from nx_simplex.exceptions import (
    CheckpointError,
    CountOverflowError,
    GraphFileError,
    InfeasibleTargetError,
    MissingExtraError,
    TargetNotReachedError,
    TooExpensiveError,
)
from nx_simplex.generators import *  # noqa: F403
from nx_simplex.generators.hebbian import *  # noqa: F403
from nx_simplex.graph import SimplexGraph
from nx_simplex.interop import *  # noqa: F403
from nx_simplex.readwrite import *  # noqa: F403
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
    "drawing",
    "estimate_signature",
    "generators",
    "simplex_closing_contributions",
    "simplex_closing_probabilities",
    "simplex_counts",
    "simplex_signature",
    "simplices",
]
__all__ += algorithms.__all__
__all__ += generators.__all__
__all__ += hebbian.__all__
__all__ += readwrite.__all__
__all__ += drawing.__all__
__all__ += interop.__all__
