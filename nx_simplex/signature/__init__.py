"""`Signature`, its formulas, its stored form and its table."""

from nx_simplex.signature._format import FIELDS, Estimate, Intervals
from nx_simplex.signature._formulas import closing_contributions, closing_probabilities
from nx_simplex.signature._signature import Signature, exact_probabilities

__all__ = [
    "FIELDS",
    "Estimate",
    "Intervals",
    "Signature",
    "closing_contributions",
    "closing_probabilities",
    "exact_probabilities",
]
