"""`null_models`."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from functools import partial
from typing import Any

import networkx as nx

from nx_simplex._migrations.checkpoints import open_null_models
from nx_simplex._runtime.arguments import (
    Seed,
    optional_whole_number,
    seed_sequence,
    thread_count,
    whole_number,
)
from nx_simplex._runtime.checkpoint import Path
from nx_simplex._runtime.deadline import Deadline
from nx_simplex._runtime.executor import Executor, check_client
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex._runtime.threads import run_alone
from nx_simplex.exceptions import ArgumentError, NotConvergedError, TooExpensiveError
from nx_simplex.generators.null_models.checks import diagnose, why_unconverged
from nx_simplex.generators.null_models.classes import digest
from nx_simplex.generators.null_models.closure.cost import with_lower_dimension
from nx_simplex.generators.null_models.closure.draw import draw_by_closure
from nx_simplex.generators.null_models.closure.run import start_far
from nx_simplex.generators.null_models.cost import DEFAULT_TIME_LIMIT, optional_sweeps
from nx_simplex.generators.null_models.measures import PAIRS, Measures, measure
from nx_simplex.generators.null_models.models import NullModels
from nx_simplex.generators.null_models.observed import (
    DEFAULT_PRESERVE,
    checked_method,
    graph_to_sample,
    keeps_counts,
    method_for,
    partition_for,
    preserved,
    problem_of,
    with_classes,
)
from nx_simplex.generators.null_models.problem import Problem, counts_of, tolerance
from nx_simplex.generators.null_models.recount import Drawn, Recount, counted, up_to
from nx_simplex.generators.null_models.store import Store
from nx_simplex.generators.null_models.summary import Summary
from nx_simplex.generators.null_models.uniform.draw import draw
from nx_simplex.generators.null_models.uniform.run import Plan
from nx_simplex.generators.null_models.weights import is_listed
from nx_simplex.graph import (
    Edges,
    GraphLike,
    SimplexGraph,
    edges_of,
    from_parts,
    nodes_of,
)
from nx_simplex.graph.partition import Bins
from nx_simplex.signature import Signature

DEFAULT_CHAINS = 4
_MOST_CHAINS = 4096
# However short the limit, counting the observed graph and the samples each get this long.
_LEAST_COUNTING_SECONDS = 1.0


def null_models(
    G: GraphLike,
    k: int,
    preserve: str | Iterable[str] = DEFAULT_PRESERVE,
    max_dim: int | None = None,
    rtol: float = 0.01,
    seed: Seed = None,
    *,
    method: str | None = None,
    weights: str | None = None,
    groups: Any = None,
    positions: Any = None,
    bins: Bins = None,
    free_above: bool = False,
    sweeps: float | None = None,
    chains: int = DEFAULT_CHAINS,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    n_jobs: int | None = None,
    progress: bool | None = None,
    client: Any = None,
    checkpoint: Path | None = None,
) -> NullModels:
    """Draw `k` random graphs that share chosen properties with `G`.

    Every sample has the nodes, node attributes and number of edges of `G`, and is recounted. By
    default each is a shuffle of `G` with its degrees, in which almost-simplices are then closed
    until it has the simplex counts and closing probabilities of `G`.

    Parameters
    ----------
    G : graph or matrix
        Anything that `SimplexGraph` takes. Self-loops are ignored and parallel edges count once.
    k : int
        The number of samples.
    preserve : collection of str
        Any of "degrees" (every in- and out-degree, exactly), "reciprocity" (the number of
        reciprocal pairs, exactly), "signature" (each p_d within `rtol`), "simplex_counts" (each
        N_d within `rtol`), "groups" (the edges from each group to each group, exactly),
        "distances" (the edges in each bin of distance, for each pair of groups if those are kept),
        "skeleton" (the undirected graph, so that only directions change) and "edges" (the graph
        itself, so that only its weights are shuffled). ``()`` is the Erdős-Rényi control.
    max_dim : int, optional
        Keep p_d and N_d only up to this dimension, D. The number of almost-(D + 1)-simplices is
        then kept too: samples have as many chances to close a higher simplex, and close them at
        random.
    rtol : float
        The relative error allowed in each p_d and N_d, and in that number.
    seed : int, random.Random, or NumPy Generator or RandomState, optional
        Fixes the samples of a run that ends within `time_limit`, whatever `n_jobs` and `client`.
    method : {"closure", "uniform"}, optional
        How the signature or the counts are reached. "closure" makes an independent run for each
        sample. "uniform" makes any two graphs with the same targeted values equally likely, by
        Markov chains that must converge; above dimension 2 that is slow, and favours one dense
        core. The default is "closure", unless `max_dim` is 2 or less. If neither is kept, there is
        nothing to close, and samples are uniform.
    weights : "shuffle", optional
        Deal the observed weights out at random among each sample's edges. They are the attribute
        "weight", the values of a matrix, or those of a `SimplexGraph`.
    groups : str, list of str or dict
        For "groups": a node attribute, several whose values together make a group, or
        ``{node: group}``.
    positions, bins
        For "distances", as in `connection_probability`. A direct sample has each bin's edges
        exactly, and one from a chain within `rtol` or one edge, whichever is more. By default
        there are 20 bins, and the last four are divided further: long edges that were spread over
        so wide a bin would lose their triangles.
    free_above : bool
        With `max_dim`, leave the almost-(D + 1)-simplices free. Samples then tend to put their
        spare simplices into one clique.
    sweeps : float, optional
        In steps for each edge. For "closure", the least length of each run: by default 25, or
        50,000 steps if those are fewer. For "uniform", the length of the warm-up and the distance
        between two samples of a chain, which by default follow from their autocorrelation.
        With a fixed length, samples are returned even if their chains have not converged.
    chains : int
        For "uniform", the number of independent chains, which is the most threads that they can
        use. Every second one starts from a random graph.
    time_limit : float or None
        Seconds for the whole call; None lifts the limit. An error comes as soon as the samples are
        sure not to be ready by then.
    n_jobs : int, optional
        The number of threads; by default one for every core that the process may use.
    progress : bool, optional
        Whether to show a bar, with the predicted time, on standard error. By default long work
        shows one in a terminal or notebook.
    client : dask.distributed.Client, optional
        Draw the samples on this cluster.
    checkpoint : path, optional
        Save the samples, and any chains, to this file, and resume from it if it exists. `k` may
        differ from run to run. Without a `seed`, the first run's is kept.

    Returns
    -------
    NullModels
        A sequence of NetworkX graphs, with ``.diagnostics``, ``.simplex_graphs()`` and
        ``.to_graph_tool()``. If counts were targeted, each has its recounted
        ``Signature.to_dict()`` in ``G.graph["signature"]``.

    Raises
    ------
    ValueError
        If a node lacks a group or a position that is needed.
    TooExpensiveError
        If `G` is too simplex-rich to sample, or the samples do not fit `time_limit`. Its
        ``max_dim`` and ``k`` are predicted to fit.
    NotConvergedError
        If chains do not converge. Its ``models`` are the samples as they stand.
    TargetNotReachedError
        If a run of closure stalls again and again.
    CheckpointError
        If `checkpoint` is damaged, belongs to other work, or cannot be saved.

    Warns
    -----
    RuntimeWarning
        If chains of a fixed length have not converged, or the diagnostics look wrong otherwise.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> G = nxs.datasets.celegans()
    >>> models = nxs.null_models(G, 2, seed=1)
    >>> dict(models[0].in_degree) == dict(G.in_degree), max(nxs.simplex_counts(models[0]))
    (True, 7)
    """
    k, kept = whole_number("k", k, least=1), preserved(preserve)
    max_dim, rtol = optional_whole_number("max_dim", max_dim), tolerance(rtol)
    chains, sweeps = whole_number("chains", chains, 2, _MOST_CHAINS), optional_sweeps(sweeps)
    deadline, threads = Deadline(time_limit, "counting the graph"), thread_count(n_jobs)
    entropy: Any = seed_sequence(seed).entropy
    graph = graph_to_sample(G, kept, weights)
    check_client(client)
    if preserve is DEFAULT_PRESERVE and not (groups is None and positions is None):
        raise ArgumentError(
            "preserve", 'must name "groups" or "distances" for groups or positions to be kept'
        )
    partition = partition_for(graph, kept, groups, positions, bins)
    asked: dict[str, Any] = {"preserve": kept, "max_dim": max_dim, "rtol": rtol, "sweeps": sweeps}
    asked |= {"seed": None if seed is None else entropy, "free_above": bool(free_above)}
    asked |= {"chains": chains, "method": method_for(checked_method(method), kept, max_dim)}
    asked |= {} if partition is None else {"groups, positions and bins": digest(partition)}
    left_out = ["preserve"] * (preserve is DEFAULT_PRESERVE) + ["method"] * (method is None)
    with open_null_models(checkpoint, graph, asked, left_out) as (saved, asked):
        kept, is_closure = asked["preserve"], asked["method"] == "closure"

        def problem_up_to(d: int | None) -> Problem:
            count = partial(counted, threads=threads, deadline=_for_counting(deadline))
            return problem_of(graph, kept, d, rtol, free_above, count, deadline.limit)

        advise = partial(with_lower_dimension, problem_up_to, k, threads, sweeps)
        try:
            problem = problem_up_to(max_dim)
        except TooExpensiveError as error:
            raise advise(error, error.max_dim) if is_closure and error.max_dim else error from None
        if partition is not None and problem.m:
            add_classes = partial(
                with_classes, problem, partition, "skeleton" in kept, rtol, threads
            )
            problem = run_alone(add_classes, _for_counting(deadline).check)
        recount = partial(Recount, problem.top, problem.top > 1, threads, max_dim=max_dim)
        first_recount = recount(_for_counting(deadline))
        signature = first_recount(graph)
        # With counts targeted, samples can be richer in simplices than the graph.
        recount_seconds = k * first_recount.seconds * (2 if problem.top > 1 else 1)
        store = Store(saved, problem, entropy)
        with (
            ProgressBar("sampling", progress) as bar,
            Executor(problem, threads, client) as executor,
        ):
            with deadline.paused():  # A cluster's first worker may still be in a queue.
                _ = executor.threads
            means = executor, store, deadline, bar
            try:
                if "edges" in kept:
                    samples, summary = [edges_of(graph)] * k, Summary()
                elif is_closure and not problem.is_direct:
                    samples, summary = draw_by_closure(problem, k, sweeps, *means)
                else:
                    plan = Plan(k, chains, sweeps, store.entropy)
                    samples, summary = draw(problem, plan, *means, recount_seconds, start_far)
            except TooExpensiveError as error:
                is_final = error.k or not is_closure
                raise error if is_final else advise(error, problem.top - 2) from None

    graphs = [from_parts(nodes_of(graph), edges, graph.is_directed()) for edges in samples]
    signatures, measures = _recount_all(problem, graphs, recount(_for_counting(deadline)), progress)
    for i, recounted in enumerate(zip(samples, signatures, measures, strict=True)):
        if i not in store.finished or not store.finished[i].doubt:
            _confirm(problem, *recounted)
    observed = run_alone(partial(measure, problem, edges_of(graph), signature))
    diagnostics = diagnose(problem, kept, [signature, *signatures], [observed, *measures], summary)
    drawn = [
        Drawn(sample, up_to(signatures[i], max_dim), (store.entropy, i))
        for i, sample in enumerate(graphs)
    ]
    to_deal = None if graph.weights is None else graph.weights[is_listed(graph)]
    models = NullModels(drawn, keeps_counts(kept), diagnostics, to_deal)
    if summary.has_failed and sweeps is None:
        reason, advice = why_unconverged(problem, summary)
        raise NotConvergedError(reason, models, summary.seconds_needed, advice=advice)
    for message in diagnostics.warnings:
        warnings.warn(f"null models: {message}", RuntimeWarning, stacklevel=2)
    return models


def _for_counting(deadline: Deadline) -> Deadline:
    if deadline.seconds_left() >= _LEAST_COUNTING_SECONDS:
        return deadline
    return Deadline(_LEAST_COUNTING_SECONDS, deadline.work)


def _recount_all(
    problem: Problem, graphs: list[SimplexGraph], recount: Recount, progress: bool | None
) -> tuple[list[Signature], list[Measures]]:
    signatures, measures = [], []
    with ProgressBar("recounting", progress) as bar:
        for graph in graphs:
            signatures.append(recount(graph))
            measures.append(run_alone(partial(measure, problem, edges_of(graph), signatures[-1])))
            bar.show(len(measures) / len(graphs))
    return signatures, measures


def _confirm(problem: Problem, edges: Edges, signature: Signature, found: Measures) -> None:
    """The chains count by other means than `signature`, so this would catch a fault in either."""
    missed = problem.missed(counts_of(signature, int(found.get(PAIRS, 0)), problem.top))
    names = [c.name for c in missed]
    if problem.classes is not None and not problem.classes.are_kept_by(edges):
        names.append("its groups, distances or skeleton")
    if names:
        raise nx.NetworkXAlgorithmError(
            f"the recount of a sample misses {', '.join(names)}. Unless its checkpoint was edited, "
            "this is a fault in nx-simplex"
        )
