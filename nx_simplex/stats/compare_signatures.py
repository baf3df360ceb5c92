"""`compare_signatures`."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from nx_simplex._counting.exact import count_signature
from nx_simplex._counting.options import DEFAULT_TIME_LIMIT, Options
from nx_simplex._runtime.arguments import Seed, seed_sequence, whole_number
from nx_simplex._runtime.checkpoint import Path
from nx_simplex.generators.null_models.observed import checked_method
from nx_simplex.graph import GraphLike, as_simplex_graph
from nx_simplex.graph.partition import Bins
from nx_simplex.stats.compared import compared_graphs
from nx_simplex.stats.comparison import SignatureComparison
from nx_simplex.stats.controls import Controls
from nx_simplex.stats.effects import Alternative, checked_alternative
from nx_simplex.stats.ladder import chosen_nulls, ladder_of, observed_graphs


def compare_signatures(
    G: GraphLike | Mapping[Any, GraphLike],
    nulls: Mapping[Any, Any] | None = None,
    k: int = 100,
    groups: Any = None,
    positions: Any = None,
    by: Any = None,
    *,
    method: str | None = None,
    bins: Bins = None,
    alternative: Alternative = "two-sided",
    max_dim: int | None = None,
    seed: Seed = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    n_jobs: int | None = None,
    progress: bool | None = None,
    client: Any = None,
    checkpoint: Path | None = None,
) -> SignatureComparison:
    """Set the N_d, p_d and p-hat_d of one graph or several against several null models.

    Compare graphs by the effect sizes, ``ratio`` and ``difference``. A z-score grows with the
    number of edges even where the effect shrinks.

    Parameters
    ----------
    G : graph, matrix or dict
        Anything that `SimplexGraph` takes, or ``{name: graph}``. Each gets its own null models.
    nulls : dict, optional
        By default a ladder, on which each null model also keeps what those before it keep:
        "density", "degrees", "reciprocity" if the graph is directed, "groups" if it has several,
        and "distances" if it has `positions`. Otherwise ``{name: null model}``, where a null model
        is a `preserve` of `null_models`; a dict with "preserve" and any of its options "method",
        "max_dim", "rtol", "free_above", "bins", "sweeps" and "chains"; a sequence of graphs; or,
        for several graphs, ``{name of a graph: sequence of graphs}``.
    k : int
        The samples to draw of each null model, for each graph.
    groups, positions, bins
        As for `null_models`.
    method : {"closure", "uniform"}, optional
        For those of `nulls` that keep the signature or the counts, and name no method themselves.
    by : name or mapping, optional
        Compare the subgraph of each value of this node attribute, as in `signatures_by`.
    alternative : str
        For the p-values, as for `null_test`.
    max_dim : int, optional
        The highest dimension to count, in the null models too.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
        Each null model of each graph gets its own seed, from this one and their names.
    time_limit : float or None
        Seconds for the whole call, shared among the null models. One that there is no time for,
        or whose chains do not converge, is left out.
    n_jobs, progress, client
        As for `null_models`.
    checkpoint : path, optional
        Each null model of each graph saves its samples to a file beside this path.

    Returns
    -------
    SignatureComparison
        It prints the ratios, and has ``.to_pandas()`` and ``.plot()``.

    Raises
    ------
    TooExpensiveError
        If the observed graphs cannot be counted within `time_limit`.

    Warns
    -----
    RuntimeWarning
        If a null model is left out, and as `null_models` does.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> G = nxs.datasets.celegans()
    >>> table = nxs.compare_signatures(G, {"density": ()}, k=20, seed=1).to_pandas()
    >>> round(table.query("quantity == 'simplices' and d == 2").ratio.item())
    9
    """
    k, alternative = whole_number("k", k, least=1), checked_alternative(alternative)
    options = Options.checked(max_dim, n_jobs, progress, time_limit, client, checkpoint)
    entropy = None if seed is None else seed_sequence(seed).entropy
    checked_method(method)
    graphs = observed_graphs(G, by, groups, positions)
    is_ladder, whole = nulls is None, None if by is None else as_simplex_graph(G)
    chosen = (
        ladder_of(graphs, bins) if is_ladder else chosen_nulls(graphs, nulls, bins, method, whole)
    )
    count = partial(count_signature, options=replace(options, checkpoint=None))
    controls = Controls(k, entropy, options, count)
    controls.count_observed(graphs)
    controls.measure(chosen, options.deadline)
    result = SignatureComparison(compared_graphs(controls, alternative), is_ladder)
    for message in result.warnings:
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return result
