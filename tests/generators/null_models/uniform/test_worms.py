"""Chains whose local moves cannot change the flow of edges round a ring."""

import networkx as nx
import numpy as np
import pytest
from support.enumeration import FITS, fit, graph, graphs_like

import nx_simplex as nxs
from nx_simplex._runtime.threads import run_alone
from nx_simplex.generators.null_models.kernels import State
from nx_simplex.generators.null_models.observed import partition_for, problem_of, with_classes
from nx_simplex.generators.null_models.uniform import worms

pytestmark = [pytest.mark.filterwarnings("ignore:null models"), pytest.mark.full_speed]


def on_a_circle(n):
    angles = np.arange(n) * 2 * np.pi / n
    return np.column_stack([np.cos(angles), np.sin(angles)]) * n / 2 / np.pi


def rings(n):
    """Each node is joined to the next four, mostly clockwise; and three laps of that reversed."""
    rng, G = np.random.default_rng(1), nx.empty_graph(n, nx.DiGraph)
    pairs = ((u, (u + step) % n) for u in range(n) for step in range(1, 5))
    G.add_edges_from(pair if rng.random() < 0.8 else pair[::-1] for pair in pairs)
    H = G.copy()
    for _ in range(3):
        ahead = [(u, u + (v - u) % n) for u, v in H.edges if (v - u) % n <= 4]
        unrolled = nx.DiGraph([*ahead, *((u + n, v + n) for u, v in ahead)])
        start = next(u for u in unrolled if nx.has_path(unrolled, u, u + n))
        for u, v in nx.utils.pairwise(nx.shortest_path(unrolled, start, start + n)):
            H.remove_edge(u % n, v % n)
            H.add_edge(v % n, u % n)
    return G, H


def test_a_cycle_of_70_nodes_is_reversed():
    models = nxs.null_models(nx.cycle_graph(70, nx.DiGraph), 60, ["degrees", "skeleton"], seed=1)
    assert 15 < sum(models.diagnostics.edges_kept) < 45


@pytest.mark.slow
@pytest.mark.parametrize("has_worms", [True, False])
@pytest.mark.parametrize("kept", ["skeleton", "distances"])
def test_two_rings_that_differ_in_their_flow_have_one_null_distribution(
    kept, has_worms, monkeypatch
):
    if not has_worms:
        monkeypatch.setattr(worms, "has_worms", lambda _: False)
    options = {"positions": on_a_circle(600), "bins": [4.5]} if kept == "distances" else {}
    first, second = (
        nxs.null_models(G, 40, ["degrees", kept], seed=1, **options).diagnostics.untargeted["N_2"]
        for G in rings(600)
    )
    apart = abs(np.mean(first.samples) - np.mean(second.samples))
    assert (apart < np.std(second.samples)) == has_worms


EDGES = [(0, 1), (1, 0), (2, 3), (3, 2), (0, 2), (1, 2), (2, 4), (3, 0), (3, 1), (4, 0), (4, 1)]


@pytest.mark.parametrize(
    ("edges", "directed", "kept"),
    [
        (EDGES, True, "skeleton"),
        (EDGES[:7], True, "distances"),
        (EDGES[:8], True, "distances reciprocity"),
        ([(0, 1), (0, 2), (1, 3), (2, 4), (3, 4)], False, "distances"),
    ],
)
def test_worms_alone_keep_a_uniform_distribution(edges, directed, kept):
    kept, G = ("degrees", *kept.split()), nxs.SimplexGraph(graph(5, edges, directed))
    positions = np.arange(5.0) if "distances" in kept else None
    partition = partition_for(G, kept, None, positions, [100])

    def walk(worker):
        problem = problem_of(G, kept, None, 0, False, None, 1)
        problem = with_classes(problem, partition, "skeleton" in kept, 0, 1, worker)
        state = State(problem.observed, None)
        for seed in range(600):
            state = worms.after_worms(problem, state, 1e6, False, 0.0, seed, worker)
            pairs = zip(state.edges.sources().tolist(), state.edges.indices.tolist(), strict=True)
            drawn.append(frozenset((u, v) for u, v in pairs if directed or u < v))

    drawn = []
    run_alone(walk)
    expected = graphs_like(5, edges, directed, True, "reciprocity" in kept)
    if "skeleton" in kept:
        expected = [g for g in expected if set(map(frozenset, g)) == set(map(frozenset, edges))]
    assert len(expected) > 2
    assert fit(drawn, dict.fromkeys(expected, 1)) > FITS
