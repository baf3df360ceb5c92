"""Null models, tests against them, and random graphs with a chosen signature."""

# Released pickles name the class here.
from nx_simplex.generators._null_models.models import NullModels

__all__ = ["NullModels"]
