import json
import math
import pickle
import signal
import subprocess
import sys
import threading
import time
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from support import assert_close, edge_lists, random_digraph

import nx_simplex as nxs
from nx_simplex._kernels.core.schedule import Schedule, Worker
from nx_simplex.generators.null_models.direct import uniform_graph
from nx_simplex.generators.null_models.observed import METHODS, PROPERTIES, keeps_counts
from nx_simplex.generators.null_models.problem import Problem

pytestmark = pytest.mark.filterwarnings("ignore:null models")

# test_classes.py has the others.
EVERY_PRESERVE = [names for size in range(5) for names in combinations(PROPERTIES[:4], size)]
EVERY_KIND = [(names, "uniform") for names in EVERY_PRESERVE]
EVERY_KIND += [(names, "closure") for names in EVERY_PRESERVE if keeps_counts(names)]


@pytest.mark.full_speed
@pytest.mark.parametrize(("preserve", "method"), EVERY_KIND, ids=str)
@pytest.mark.parametrize("directed", [True, False])
def test_what_is_preserved(preserve, method, directed):
    G = random_digraph(40, 0.2, 0.3, seed=1) if directed else nx.karate_club_graph()
    signature = nxs.simplex_signature(G)
    for model in nxs.null_models(G, 2, preserve, seed=1, sweeps=5, method=method):
        assert type(model) is type(G)
        assert dict(model.nodes(data=True)) == dict(G.nodes(data=True))
        assert model.number_of_edges() == G.number_of_edges()
        assert set(model.edges) != set(G.edges)
        assert nx.number_of_selfloops(model) == 0
        recount = nxs.simplex_signature(model)
        if "degrees" in preserve:
            for degree in ("in_degree", "out_degree") if directed else ("degree",):
                assert dict(getattr(model, degree)) == dict(getattr(G, degree))
        if "reciprocity" in preserve and directed:
            assert nx.reciprocity(model) == nx.reciprocity(G)
        if "signature" in preserve:
            assert_close(recount.probabilities, signature.probabilities)
        if "simplex_counts" in preserve:
            assert recount.simplices == pytest.approx(signature.simplices, rel=0.01)
        targeted = "signature" in preserve or "simplex_counts" in preserve
        assert model.graph == ({"signature": recount.to_dict()} if targeted else {})


@pytest.mark.parametrize(
    ("preserve", "method"),
    [((), None), (("degrees",), None), *((("degrees", "signature"), each) for each in METHODS)],
)
def test_a_seed_fixes_the_samples_for_any_threads_and_k(preserve, method):
    G = random_digraph(60, 0.2, 0.3, seed=1)

    def draw(k, **options):
        return edge_lists(nxs.null_models(G, k, preserve, 3, sweeps=20, method=method, **options))

    first = draw(4, seed=1, n_jobs=1)
    assert draw(4, seed=1, n_jobs=3) == first
    assert draw(2, seed=1) == first[:2]
    assert len({tuple(edges) for edges in first + draw(1, seed=2)}) == 5


@pytest.mark.parametrize(
    "G",
    [
        nx.DiGraph(),
        nx.empty_graph(1),
        nx.empty_graph(3, nx.DiGraph),
        nx.DiGraph([(0, 1)]),
        nx.MultiDiGraph([(0, 1), (0, 1), (1, 1), (1, 0)]),
        nx.complete_graph(4, nx.DiGraph),
        nx.star_graph(5),
    ],
    ids=str,
)
@pytest.mark.parametrize(
    "preserve", [(), ("degrees",), ("signature",), PROPERTIES[:4], PROPERTIES[:-1]], ids="+".join
)
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.full_speed
def test_graphs_with_little_freedom(G, preserve, method):
    places = np.arange(len(G))
    models = nxs.null_models(
        G, 2, preserve, seed=1, method=method, groups=places % 2, positions=places
    )
    assert [len(model) for model in models] == [len(G)] * 2
    assert models.diagnostics.converged
    assert models[0].number_of_edges() == nxs.SimplexGraph(G).number_of_edges()
    assert "edges kept" in repr(models.diagnostics)
    json.dumps(models.diagnostics.to_dict(), allow_nan=False)


def test_without_a_seed_numpys_global_generator_decides():
    def drawn(seed):
        np.random.seed(seed)  # noqa: NPY002
        G = nx.karate_club_graph()
        made = [*nxs.null_models(G, 1, ()), *nxs.null_models(G, 1, ())]
        return edge_lists([*made, nxs.random_signature_graph(30, {1: 0.1})])

    assert drawn(1) == drawn(1) != drawn(2)
    assert drawn(1)[0] != drawn(1)[1]


def test_the_result_is_a_sequence_of_independent_graphs():
    G = nx.karate_club_graph()
    models = nxs.null_models(G, 3, "degrees", seed=1)
    assert edge_lists(models[1:]) == edge_lists([models[1], models[-1]])
    assert edge_lists(pickle.loads(pickle.dumps(models))) == edge_lists(models)
    models[0].nodes[0]["club"] = "other"
    assert G.nodes[0]["club"] == models[1].nodes[0]["club"] == "Mr. Hi"
    with pytest.raises(IndexError):
        models[3]


SPARSE_GRAPH = """
import sys, numpy as np, scipy.sparse as sp, nx_simplex as nxs
def peak():
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024
n, rng = 100_000, np.random.default_rng(1)
matrix = sp.csr_array((np.ones(50_000), tuple(rng.integers(n, size=(2, 50_000)))), shape=(n, n))
nxs.null_models(matrix[:300, :300] + sp.eye_array(300, k=1), 1, "degrees")  # for its imports
before = peak()
models = nxs.null_models(matrix, 2, sys.argv[1:], seed=1, sweeps=4, chains=2, n_jobs=1)
print(peak() - before, models.diagnostics.edges_kept[1])
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("preserve", [("reciprocity",), ("degrees", "signature")])
def test_a_sparse_graph_of_100_000_nodes(preserve):
    """A bit matrix would take 2,500 MB."""
    command = [sys.executable, "-W", "ignore", "-c", SPARSE_GRAPH, *preserve]
    growth, kept = map(float, subprocess.check_output(command).split())
    assert growth < 150e6
    assert kept < 0.01


def test_a_graph_that_its_degrees_determine_is_reported():
    with pytest.warns(RuntimeWarning, match="almost no freedom"):
        nxs.null_models(nx.star_graph(20), 1, ["degrees"])


@pytest.mark.full_speed
def test_drift_in_what_was_not_targeted_is_reported():
    with pytest.warns(RuntimeWarning, match="largest degree is .* against 300"):
        nxs.null_models(nx.star_graph(300), 1, ["signature"], seed=1, sweeps=200)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_a_graph_that_its_signature_determines(method):
    G = nx.transitive_closure_dag(nx.path_graph(8, nx.DiGraph))
    with pytest.warns(RuntimeWarning, match="almost no freedom"):
        models = nxs.null_models(G, 8, ["signature"], seed=1, method=method)
    assert all(nx.is_isomorphic(model, G) for model in models)


def test_a_large_direct_sample_can_be_stopped():
    """The draw is in blocks, and asks after each whether to go on."""
    pauses = []
    worker = Worker(Schedule(1, 1), lambda: pauses.append(None))
    edges = uniform_graph(Problem(10_000, 4_000_000, True), np.random.default_rng(1), worker)
    assert (len(edges.indices), len(pauses) >= 4) == (4_000_000, True)


@pytest.mark.full_speed
def test_a_simplex_rich_graph_is_refused_with_a_max_dim():
    G = nx.complete_graph(25, nx.DiGraph)
    with pytest.raises(nxs.TooExpensiveError, match="max_dim=") as info:
        nxs.null_models(G, 1)
    assert 3 <= info.value.max_dim <= 7
    assert (
        len(nxs.null_models(G, 1, max_dim=2, sweeps=1))
        == len(nxs.null_models(G, 1, "degrees"))
        == 1
    )


@pytest.mark.parametrize("preserve", [("degrees",), ("degrees", "signature")])
def test_ctrl_c_stops_every_thread(preserve):
    threads = set(threading.enumerate())
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        nxs.null_models(nx.karate_club_graph(), 4, preserve, sweeps=1e12, time_limit=None, n_jobs=2)
    # One that was just starting may not have been waited for, and cannot be joined yet.
    for _ in range(1000):
        if set(threading.enumerate()) <= threads:
            break
        time.sleep(0.01)
    assert set(threading.enumerate()) <= threads


def test_progress_goes_to_standard_error(capsys):
    nxs.null_models(nx.karate_club_graph(), 2, "degrees", progress=True)
    out, err = capsys.readouterr()
    assert (out, "sampling: 100%" in err) == ("", True)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"k": 0}, ValueError, "k must be at least 1"),
        ({"k": 1.5}, TypeError, "k must be an integer"),
        ({"preserve": ["degree"]}, ValueError, "cannot preserve 'degree'; choose from degrees"),
        ({"preserve": None}, TypeError, "preserve must be"),
        ({"rtol": -1}, ValueError, "rtol"),
        ({"rtol": 1}, ValueError, "rtol"),
        ({"rtol": math.nan}, ValueError, "rtol"),
        ({"sweeps": 0}, ValueError, "sweeps"),
        ({"sweeps": math.inf}, ValueError, "sweeps"),
        ({"sweeps": 1e30}, ValueError, "sweeps must be at most"),
        ({"chains": 1}, ValueError, "chains must be at least 2"),
        ({"method": "mcmc"}, ValueError, 'method must be "closure" or "uniform"'),
        ({"max_dim": -1}, ValueError, "max_dim"),
    ],
)
def test_wrong_arguments(options, error, message):
    with pytest.raises(error, match=message):
        nxs.null_models(nx.path_graph(4), **{"k": 1} | options)
