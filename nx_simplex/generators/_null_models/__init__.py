"""Null models, and random graphs with a chosen signature.

Work goes one way: a `Problem` (`observed`, `random_signature`); samples, drawn directly (`direct`)
or by chains (`sampler`); a `recount`; and `diagnostics`. The sampler starts chains (`search`) and
runs them in `segments`; `phases` adapts their `tuning` and stops them by their `convergence`.
`classes` has what groups, distances and the skeleton keep.
"""

# Released pickles name the class here.
from nx_simplex.generators._null_models.models import NullModels

__all__ = ["NullModels"]
