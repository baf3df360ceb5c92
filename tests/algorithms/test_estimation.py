import json
import random

import networkx as nx
import numpy as np
import pytest
from support import random_matrix

import nx_simplex as nxs
from nx_simplex._kernels.count.population import Sampler
from nx_simplex._runtime.threads import run_alone
from nx_simplex.graph import ranked_of

FIELDS = "simplices", "almost_simplices", "probabilities", "contributions"


def values(signature, field):
    return signature.contributions() if field == "contributions" else getattr(signature, field)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("hubs", [0, 9000])
@pytest.mark.full_speed
def test_tiny_populations_are_unbiased(directed, hubs):
    G = nx.from_numpy_array(random_matrix(14, 0.8, 0.5, 2), create_using=nx.DiGraph)
    if hubs:
        # Vertices of higher degree push the others out of the sampler's table of edges.
        G.add_edges_from((-1 - u, 100 + (u + k) % hubs) for u in range(hubs) for k in range(24))
    graph = nxs.SimplexGraph(G, directed=directed)
    truth = nxs.simplex_signature(graph)

    def draw(worker):
        sampler = Sampler(ranked_of(graph), worker)
        size, repeats = (2000, 60) if hubs else (10, 4000)
        return [sampler.sample(size, 4, seed, worker) for seed in range(repeats)]

    samples = run_alone(draw)
    for which, counts in enumerate([truth.simplices, truth.almost_simplices]):
        table = np.array([[*sample[which], 0, 0][:3] for sample in samples])
        error = table.std(axis=0) / np.sqrt(len(table))
        assert np.all(abs(table.mean(axis=0) - [counts[d] for d in (2, 3, 4)]) <= 4 * error)
        assert error[-1] < (0.3 if hubs else 0.03) * counts[4]


@pytest.mark.slow
@pytest.mark.full_speed
def test_intervals_cover_the_truth(celegans, monkeypatch):
    monkeypatch.setattr("nx_simplex.algorithms.estimation._LARGEST_POPULATION", 256)
    graph = nxs.SimplexGraph(celegans)
    truth = nxs.simplex_signature(graph)
    estimates = [
        nxs.estimate_signature(graph, rtol=0.5, seed=s, counting=False) for s in range(200)
    ]
    for field in FIELDS:
        covered = [
            low <= values(truth, field)[d] <= high
            for estimate in estimates
            for d, (low, high) in estimate.intervals[field].items()
            if d > 2
        ]
        assert 0.9 <= np.mean(covered) < 0.995


def test_an_affordable_count_is_exact(celegans):
    assert nxs.estimate_signature(celegans) == nxs.simplex_signature(celegans)


@pytest.mark.slow
@pytest.mark.full_speed
def test_cheap_dimensions_are_counted():
    matrix = random_matrix(120, 0.9, 0.7, 1)
    estimate = nxs.estimate_signature(matrix, rtol=0.3, time_limit=8, seed=1, max_dim=9)
    assert (estimate.exact, estimate.unknown_from) == (False, None)
    counted = nxs.simplex_signature(matrix, max_dim=2)
    for field in FIELDS:
        assert estimate.intervals[field][2] == (values(counted, field)[2],) * 2
        low, high = estimate.intervals[field][9]
        assert low < values(estimate, field)[9] < high


@pytest.mark.full_speed
def test_stops_at_rtol_and_leaves_the_unreached_unknown(celegans):
    estimate = nxs.estimate_signature(celegans, rtol=0.05, seed=1, counting=False)
    assert (estimate.stopped, estimate.unknown_from) == ("rtol", 8)
    assert max(estimate.simplices) == max(estimate.probabilities) == 7
    for d, (low, high) in estimate.intervals["probabilities"].items():
        assert high - low <= 0.1 * estimate.probabilities[d]
    assert "ESTIMATE" in repr(estimate)
    assert "unknown" in estimate._repr_html_()
    assert nxs.Signature.from_dict(json.loads(json.dumps(estimate.to_dict()))) == estimate


@pytest.mark.full_speed
def test_stops_at_the_time_limit(celegans):
    estimate = nxs.estimate_signature(celegans, rtol=1e-9, time_limit=0.05, counting=False)
    assert (estimate.stopped, estimate.exact) == ("time_limit", False)
    assert 0 not in estimate.simplices.values()


@pytest.mark.parametrize("seed", [int, random.Random, np.random.default_rng, np.random.RandomState])
def test_a_seed_gives_one_result_on_any_threads(seed, celegans, monkeypatch):
    monkeypatch.setattr("nx_simplex.algorithms.estimation._LARGEST_POPULATION", 256)

    def estimate(number, n_jobs):
        options = {"rtol": 0.2, "counting": False, "max_dim": 4}
        return nxs.estimate_signature(celegans, seed=seed(number), n_jobs=n_jobs, **options)

    assert estimate(1, 1) == estimate(1, 3) != estimate(2, 1)


def test_counts_beyond_128_bits_can_be_estimated(monkeypatch):
    monkeypatch.setattr("nx_simplex.algorithms.estimation._LARGEST_POPULATION", 256)
    estimate = nxs.estimate_signature(nx.complete_graph(37, nx.DiGraph), seed=1, time_limit=None)
    assert estimate.simplices[36] == pytest.approx(np.prod(np.arange(1.0, 38)))
