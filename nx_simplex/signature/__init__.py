"""`Signature`, its formulas, its stored form and its table."""

from nx_simplex.signature._signature import Estimate, Signature

__all__ = ["Estimate", "Signature"]
