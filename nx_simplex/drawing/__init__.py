"""Plots, with matplotlib. Each takes ``ax=`` and returns the axes."""

from nx_simplex.drawing._distances import plot_connection_probability
from nx_simplex.drawing._many_graphs import plot_series
from nx_simplex.drawing._motifs import plot_motif_ratios
from nx_simplex.drawing._null_distribution import plot_null_distribution
from nx_simplex.drawing._signatures import plot_contributions, plot_simplex_counts

__all__ = [
    "plot_connection_probability",
    "plot_contributions",
    "plot_motif_ratios",
    "plot_null_distribution",
    "plot_series",
    "plot_simplex_counts",
]
