"""`null_test`."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from numbers import Integral, Real
from typing import Any

import numpy as np

from nx_simplex._counting.options import Options
from nx_simplex._runtime.arguments import optional_flag, seed_sequence
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex.algorithms.distinct import distinct_if_cheap
from nx_simplex.generators.null_models.call import null_models
from nx_simplex.generators.null_models.diagnostics import Diagnostics
from nx_simplex.generators.null_models.models import NullModels, drawn_of
from nx_simplex.graph import GraphLike, SimplexGraph
from nx_simplex.signature import Signature
from nx_simplex.stats._edge_data import EdgeData
from nx_simplex.stats._samples import (
    checked_samples,
    diagnostics_of,
    simplex_graphs,
)
from nx_simplex.stats._statistic import check_thresholds, checked_value
from nx_simplex.stats.effects import (
    Alternative,
    checked_alternative,
    effect_of,
)
from nx_simplex.stats.null_result import NullTest

# The options that say nothing about which null model is meant, and so can go with `models`.
_ABOUT_RUNNING = {"progress", "n_jobs", "seed", "time_limit"}


def null_test(
    G: GraphLike,
    statistic: Callable[[Any], Any],
    k: int = 100,
    models: Iterable[GraphLike] | None = None,
    as_networkx: bool | None = None,
    *,
    alternative: Alternative = "two-sided",
    missing: float | None = None,
    **options: Any,
) -> NullTest:
    """Compare a statistic of `G` with its values on `k` null models.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes.
    statistic : callable
        Takes a graph and returns a number, a ``{key: number}`` dict or a `Signature`. It sees `G`
        without self-loops, and null models with the weights or edge attributes of `G`, shuffled.
        Dicts of dicts or of tuples, and pandas tables, get keys such as ``(node, d)``.
    k : int
        The number of null models to draw. No p-value is below 1 / (1 + k).
    models : sequence of graphs, optional
        Use all of these in place of drawing `k`: a result of `null_models`, or your own graphs,
        which keep any edge data that they have. They must be on the nodes of `G`.
    as_networkx : bool, optional
        Whether `statistic` gets NetworkX graphs, or each `SimplexGraph`, which is much faster. By
        default only the package's own functions get the latter, also in a `functools.partial`.
    alternative : {"two-sided", "equal-tailed", "greater", "less"}
        Which null values are at least as extreme as the observed one: those as far from the mean
        of all k + 1 values, those as large, or those as small. "equal-tailed" doubles the smaller
        of the two one-sided p-values, which suits a skewed statistic.
    missing : float, optional
        The value of a key that some graphs have and others lack. By default it is 0 if that
        key's values are integers, which are counts, and otherwise NaN: an absent ratio is not
        zero. Null values that are NaN are left out.
    **options
        `preserve`, `method`, `groups`, `positions`, `max_dim`, `seed` and the other options of
        `null_models`. The statistic itself is computed in this process, and is not saved.

    Returns
    -------
    NullTest
        With ``observed``, ``null_values``, ``ratio``, ``difference``, ``z_score``, ``p_value``,
        ``p_adjusted``, ``samples_used``, ``preserved``, ``converged``, ``diagnostics`` and
        ``to_pandas()``.

    Raises
    ------
    NotConvergedError, TooExpensiveError
        As `null_models` does.

    Warns
    -----
    RuntimeWarning
        As `null_models` does, and if the null models preserve all of the statistic.

    Examples
    --------
    >>> import networkx as nx
    >>> import nx_simplex as nxs
    >>> G = nxs.datasets.celegans()
    >>> nxs.null_test(G, nx.reciprocity, k=19, preserve=["degrees"], seed=1).p_value
    0.05
    """
    if not callable(statistic):
        raise TypeError(f"statistic must be a function of a graph, not {statistic!r}")
    checked_alternative(alternative)
    if not isinstance(missing, Real | None):
        raise TypeError(f"missing must be a number, not {missing!r}")
    if models is not None and (unused := sorted(options.keys() - _ABOUT_RUNNING)):
        raise TypeError(f"with models, nothing is drawn: leave out {', '.join(unused)}")
    if (as_networkx := optional_flag("as_networkx", as_networkx)) is None:
        as_networkx = not _is_ours(statistic)
    data = EdgeData(G, as_networkx)
    # Before sampling, so that a faulty statistic fails at once.
    values = [checked_value(observed := statistic(data.observed()))]
    samples = (
        null_models(data.graph, k, **options)
        if models is None
        else checked_samples("models", models)
    )
    with ProgressBar("measuring", options.get("progress")) as bar:
        for sample in _with_edge_data(samples, data, options.get("seed")):
            values.append(checked_value(value := statistic(sample)))
            check_thresholds(observed, value)
            if _kind(values[-1]) != _kind(values[0]):
                kinds = f"{_kind(values[0])} for one graph and {_kind(values[-1])} for another"
                raise TypeError(f"statistic returned {kinds}")
            bar.show((len(values) - 1) / len(samples))
    result = _tested(values, missing, alternative, diagnostics_of(samples))
    if isinstance(values[0], Signature) and _is_of(values[0], data.graph):
        limits = Options.checked(n_jobs=options.get("n_jobs"))
        result = replace(result, _distinct=distinct_if_cheap(data.graph, values[0], limits))
    preserved = result.preserved
    if preserved and (preserved is True or all(preserved.values())):
        warnings.warn(
            "null models: they preserve this statistic, or it follows from what they preserve, so "
            "the test says nothing about it. Preserve less, or test another statistic",
            RuntimeWarning,
            stacklevel=2,
        )
    return result


def _with_edge_data(samples: Sequence[GraphLike], data: EdgeData, seed: Any) -> Iterator[Any]:
    """Our samples have seeds of their own, and so get the weights that `null_models` would give."""
    drawn = drawn_of(samples) if isinstance(samples, NullModels) else None
    entropy = 0 if seed is None or drawn else int(seed_sequence(seed).generate_state(1)[0])
    for i, sample in enumerate(simplex_graphs(samples, data.graph)):
        own = None if drawn else data.own(samples[i])
        yield (
            data.dealt_to(sample, (drawn and drawn[i].seed) or (entropy, i)) if own is None else own
        )


def _is_of(signature: Signature, graph: SimplexGraph) -> bool:
    """A statistic may well count a part of the graph, or an undirected copy."""
    size = signature.simplices.get(0), signature.simplices.get(1), signature.directed
    return size == (len(graph), graph.number_of_edges(), graph.is_directed())


def _is_ours(statistic: Any) -> bool:
    while isinstance(statistic, partial):
        statistic = statistic.func
    # Not `__module__`, which functools.wraps copies to a user's wrapper.
    module: str = getattr(statistic, "__globals__", {}).get("__name__", "")
    return module.startswith("nx_simplex.")


def _kind(value: Any) -> str:
    return {Signature: "a Signature", dict: "a dict"}.get(type(value), "a number")


def _tested(
    values: list[Any],
    missing: float | None,
    alternative: Alternative,
    diagnostics: Diagnostics | None,
) -> NullTest:
    """The first of `values` against the rest."""
    if of_signature := isinstance(values[0], Signature):
        values = _by_quantity(values)
    is_dict = isinstance(values[0], dict)
    columns = _filled(values, missing) if is_dict else {"": values}
    observed = {key: column[0] for key, column in columns.items()}
    nulls = {key: np.array(column[1:], dtype=float) for key, column in columns.items()}
    effects = {key: effect_of(observed[key], nulls[key], alternative, None) for key in columns}
    z_scores = {key: effect.z_score for key, effect in effects.items()}
    p_values = {key: effect.p_value for key, effect in effects.items()}
    if is_dict:
        return NullTest(observed, nulls, z_scores, p_values, alternative, diagnostics, of_signature)
    return NullTest(observed[""], nulls[""], z_scores[""], p_values[""], alternative, diagnostics)


def _by_quantity(signatures: list[Signature]) -> list[dict[tuple[str, int], Any]]:
    flat = []
    for signature in signatures:
        columns = {
            "simplices": signature.simplices,
            "almost_simplices": signature.almost_simplices,
            "probabilities": signature.probabilities,
            "contributions": signature.contributions(),
        }
        flat.append({(name, d): v for name, column in columns.items() for d, v in column.items()})
    return flat


def _filled(values: list[dict[Any, Any]], missing: float | None) -> dict[Any, list[Any]]:
    """For each key, its value in every graph."""
    columns = {}
    for key in dict.fromkeys(key for value in values for key in value):
        absent = missing
        if absent is None:
            is_count = all(isinstance(v[key], Integral | np.bool_) for v in values if key in v)
            absent = 0 if is_count else math.nan
        columns[key] = [value.get(key, absent) for value in values]
    return columns
