"""`Signature`, its formulas, its stored form and its table."""

from nx_simplex.signature._format import Estimate
from nx_simplex.signature._signature import Signature

__all__ = ["Estimate", "Signature"]
