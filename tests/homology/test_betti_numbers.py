import json
import subprocess
import sys
from itertools import combinations, product
from math import factorial

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import brute_simplices, data_path, random_digraph, random_matrix, real_graph

import nx_simplex as nxs
from nx_simplex._runtime.memory import usable_bytes
from nx_simplex.homology import _boundaries as boundaries
from nx_simplex.homology import _ranks as ranks
from nx_simplex.homology import _sparse as sparse

CELEGANS = dict(enumerate([1, 183, 249, 134, 105, 63, 19, 5]))
PRIMES = [2, 3, 32749]


def derangements(k):
    return sum((-1) ** i * factorial(k) // factorial(i) for i in range(k + 1))


def subdivided(triangles):
    """The graph whose flag complex is the barycentric subdivision, directed from face to coface."""
    cells = {frozenset(c) for t in triangles for size in (1, 2, 3) for c in combinations(t, size)}
    return nx.DiGraph((a, b) for a, b in product(sorted(cells, key=sorted), repeat=2) if a < b)


def wrapped_disc(times):
    """A disc whose rim goes round one circle several times: its H_1 is cyclic of that order."""
    triangles, length = [], 3 * times
    for i in range(length):
        rim, next_rim, ring, next_ring = i % 3, (i + 1) % 3, 3 + i, 3 + (i + 1) % length
        triangles += [(rim, next_rim, ring), (next_rim, ring, next_ring), (ring, next_ring, -1)]
    return subdivided(triangles)


@pytest.fixture
def dense_at_once(monkeypatch):
    """Small matrices are otherwise gone before the dense elimination."""
    monkeypatch.setattr(sparse, "_QUICK_SHRINKING", 0.999)
    monkeypatch.setattr(sparse, "_ROUND_SECONDS", 1e9)
    monkeypatch.setattr(ranks, "_AT_ONCE_SECONDS", 0)


@pytest.mark.parametrize("seed", range(4))
def test_against_the_real_ranks_of_brute_force_matrices(seed, backend):
    G = random_digraph(6, 0.9, 0.4, seed)
    cells = [found for d in range(6) if (found := brute_simplices(G, d))]
    rank = [0] * (len(cells) + 1)
    for d in range(1, len(cells)):
        matrix = np.zeros((len(cells[d]), len(cells[d - 1])))
        for (row, simplex), i in product(enumerate(cells[d]), range(d + 1)):
            matrix[row, cells[d - 1].index(simplex[:i] + simplex[i + 1 :])] = (-1) ** i
        rank[d] = np.linalg.matrix_rank(matrix)
    expected = {d: len(cells[d]) - rank[d] - rank[d + 1] for d in range(len(cells))}
    assert nxs.betti_numbers(G, coeff=32749, backend=backend) == expected


@pytest.mark.parametrize("coeff", PRIMES)
@pytest.mark.parametrize(
    ("n", "density", "reciprocal", "directed"),
    [(60, 0.05, 0.3, True), (30, 0.5, 0.2, True), (9, 0.9, 0.6, True), (36, 0.45, 0, False)],
)
def test_against_the_reference(n, density, reciprocal, directed, coeff, request):
    graph = nxs.SimplexGraph(random_matrix(n, density, reciprocal, coeff), directed)
    expected = nxs.betti_numbers(graph, coeff=coeff, backend="networkx")
    assert nxs.betti_numbers(graph, coeff=coeff, n_jobs=3) == expected
    request.getfixturevalue("dense_at_once")
    assert nxs.betti_numbers(graph, coeff=coeff, n_jobs=3) == expected


@pytest.mark.parametrize("coeff", PRIMES)
@pytest.mark.usefixtures("dense_at_once", "instruction_set")
def test_a_dense_elimination_of_several_strips(coeff, monkeypatch):
    widths, finish = [], ranks.finish_densely

    def spy(remainder, *rest):
        widths.append(len(remainder.triangle.inactive))
        finish(remainder, *rest)

    monkeypatch.setattr(ranks, "finish_densely", spy)
    graph = random_matrix(*((24, 0.85, 0.45) if coeff == 2 else (13, 0.9, 0.6)), 1)
    found = nxs.betti_numbers(graph, coeff=coeff, n_jobs=3)
    assert max(widths) > (512 if coeff == 2 else 64)
    monkeypatch.setattr(sparse, "_QUICK_SHRINKING", -np.inf)  # Sparse to the end.
    assert found == nxs.betti_numbers(graph, coeff=coeff)


@pytest.mark.parametrize("k", range(2, 7))
@pytest.mark.parametrize("coeff", [2, 5])
def test_a_complete_digraph_is_a_bouquet_of_spheres(k, coeff):
    expected = dict.fromkeys(range(k), 0) | {0: 1, k - 1: derangements(k)}
    assert nxs.betti_numbers(nx.complete_graph(k, nx.DiGraph), coeff=coeff) == expected


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("coeff", [2, 3, 5, 7])
def test_torsion_shows_in_its_own_field_only(coeff, directed, backend):
    projective_plane = subdivided(
        ["123", "134", "145", "156", "126", "235", "346", "245", "356", "246"]
    )
    for order, G in (2, projective_plane), (3, wrapped_disc(3)), (10, wrapped_disc(10)):
        holes = int(order % coeff == 0)
        found = nxs.betti_numbers(nxs.SimplexGraph(G, directed), coeff=coeff, backend=backend)
        assert found == {0: 1, 1: holes, 2: holes}


def test_spheres_components_and_empty_graphs(backend):
    sphere = nx.complete_multipartite_graph(2, 2, 2, 2, 2)
    assert nxs.betti_numbers(sphere, backend=backend) == {0: 1, 1: 0, 2: 0, 3: 0, 4: 1}
    pair = nx.MultiDiGraph([("a", "b"), ("b", "a"), ("a", "b"), ("c", "c")])
    assert nxs.betti_numbers(pair, backend=backend) == {0: 2, 1: 1}
    assert nxs.betti_numbers(pair.to_undirected(), backend=backend) == {0: 2, 1: 0}
    assert nxs.betti_numbers(np.eye(3), backend=backend) == {0: 3}
    assert nxs.betti_numbers(nx.DiGraph(), backend=backend) == {}
    assert nxs.betti_bounds(nx.DiGraph(), backend=backend) == {}
    assert nxs.euler_characteristic(nx.DiGraph(), backend=backend) == 0


def test_hubs_over_more_leaves_than_16_bits_can_number():
    n, matrix = 70_000, sp.lil_array((70_002, 70_002), dtype=bool)
    matrix[0, 2:] = matrix[2:, 1] = matrix[1, 0] = matrix[0, 1] = True
    matrix[1, 2:] = True
    assert nxs.betti_numbers(matrix) == {0: 1, 1: 0, 2: n - 1}


@pytest.mark.parametrize(("low", "high"), [(0, 0), (1, 1), (0, 2), (3, 4), (6, 10**30), (9, None)])
def test_a_range_of_dimensions_is_that_of_the_whole_complex(low, high, celegans):
    def part(betti):
        return {d: b for d, b in betti.items() if low <= d and (high is None or d <= high)}

    assert nxs.betti_numbers(celegans, low, high) == part(CELEGANS)
    bounds = nxs.betti_bounds(celegans, min_dim=low, max_dim=high)
    assert bounds == {d: (b, b) for d, b in part(CELEGANS).items()}
    small = random_digraph(8, 0.9, 0.5, 1)
    assert nxs.betti_numbers(small, low, high, backend="networkx") == part(nxs.betti_numbers(small))


def test_max_dim_bounds_the_work():
    assert nxs.betti_numbers(nx.complete_graph(30, nx.DiGraph), max_dim=1) == {0: 1, 1: 0}


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"coeff": 9}, ValueError, "coeff must be a prime"),
        ({"coeff": 1}, ValueError, "at least 2"),
        ({"coeff": 32771}, ValueError, "at most 32,767"),
        ({"coeff": 2.0}, TypeError, "integer"),
        ({"min_dim": 3, "max_dim": 2}, ValueError, "min_dim must not be above"),
        ({"memory_limit": "1 GB"}, TypeError, "memory_limit must be a number"),
    ],
)
@pytest.mark.parametrize("call", [nxs.betti_numbers, nxs.betti_bounds])
def test_wrong_arguments(call, options, error, message):
    with pytest.raises(error, match=message):
        call(nx.path_graph(3), **options)


def test_the_euler_characteristic_needs_no_list(celegans):
    assert nxs.euler_characteristic(celegans) == sum((-1) ** d * b for d, b in CELEGANS.items())
    assert nxs.euler_characteristic(nx.complete_graph(16, nx.DiGraph)) == 1 - derangements(16)


def test_every_memory_limit_gives_the_answer_or_the_error(celegans):
    outcomes = set()
    for limit in np.geomspace(1e4, 2e6, 12):
        try:
            outcomes.add(nxs.betti_numbers(celegans, memory_limit=limit) == CELEGANS)
        except nxs.MemoryLimitError as error:
            outcomes.add("past the memory limit" in str(error) and "refused")
    assert outcomes == {True, "refused"}


def test_a_hopeless_complex_is_refused_with_a_dimension_that_fits(monkeypatch):
    monkeypatch.setattr(boundaries, "_WORTH_A_PREDICTION", 1000)
    G = nx.complete_graph(16, nx.DiGraph)
    with pytest.raises(nxs.MemoryLimitError, match=r"GB or more.*max_dim=2") as refused:
        nxs.betti_numbers(G, memory_limit=1e7)
    assert nxs.betti_numbers(G, 0, refused.value.max_dim, memory_limit=1e7) == {0: 1, 1: 0, 2: 0}


@pytest.mark.usefixtures("dense_at_once")
def test_a_long_dense_elimination_is_refused(celegans, monkeypatch):
    monkeypatch.setattr(sparse, "_ROUND_SECONDS", np.inf)
    monkeypatch.setitem(sparse._STEP_SECONDS, True, (1e3, 1e3, 1e3))
    with pytest.raises(nxs.TooExpensiveError, match=r"predicted.*betti_bounds"):
        nxs.betti_numbers(celegans)


@pytest.mark.slow
@pytest.mark.full_speed
@pytest.mark.posix
def test_the_process_stays_within_the_memory_limit():
    code = """
import numpy as np, nx_simplex as nxs
def peak():
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024
graph = nxs.SimplexGraph(np.random.default_rng(0).random((220, 220)) < 0.27)
nxs.betti_numbers(graph, max_dim=1)
before = peak()
try:
    nxs.betti_numbers(graph, memory_limit=5e7)
except nxs.MemoryLimitError:
    nxs.betti_bounds(graph, 1, memory_limit=5e7)
    print(peak() - before)
"""
    assert 2e7 < int(subprocess.check_output([sys.executable, "-c", code])) < 1.2 * 5e7


@pytest.mark.parametrize(
    ("line", "file"),
    [("0::/job/step", "job/memory.max"), ("4:memory:/job/step", "memory/memory.limit_in_bytes")],
)
def test_the_default_limit_follows_a_control_group(line, file, tmp_path):
    whole = usable_bytes(tmp_path)
    files = {
        "proc/self/cgroup": f"3:cpu:/other\n{line}\n",
        "sys/fs/cgroup/job/step/memory.max": "max\n",
        f"sys/fs/cgroup/{file}": "123456\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert usable_bytes(tmp_path) == 123456 < whole


def test_progress_is_shown_when_asked(celegans, capsys):
    nxs.betti_numbers(celegans, progress=True)
    assert "sparse elimination: 100%" in capsys.readouterr().err


@pytest.mark.parametrize(
    "name",
    [
        *("celegans_cook2019", "flagser_medium", "sonata_allen_l4", "bbp_l5_ttpc"),
        pytest.param("bbp_r0c10", marks=pytest.mark.slow),
    ],
)
def test_connectomes(name):
    expected = json.loads(data_path("expected.json").read_text("utf-8"))[name]["betti"]
    assert json.loads(json.dumps(nxs.betti_numbers(real_graph(name)))) == expected
