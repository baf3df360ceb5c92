"""The public algorithms, each with its plain Python reference."""

from nx_simplex.algorithms.motifs import motif_closing_ratios
from nx_simplex.algorithms.subpopulations import signatures_by

__all__ = ["motif_closing_ratios", "signatures_by"]
