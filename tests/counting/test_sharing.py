"""Sharing work between orderings must agree with enumeration, wherever the core ends."""

from dataclasses import replace
from math import comb, perm

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import counts_of, expected_counts, random_matrix, real_graph

import nx_simplex as nxs
from nx_simplex._counting import exact, plan, work
from nx_simplex._counting.work import Job, Part, Tally, table_bytes
from nx_simplex._runtime.threads import run_threads


def carry_out(job, parts):
    tally = Tally()
    for method, roots, _ in parts:
        kernel = lambda worker: work.work(job, method, roots, 1, worker)  # noqa: B023, E731
        tally.add(*run_threads(kernel, len(roots), 1))
    return tally.counts(job)


def by_enumeration(job):
    return carry_out(job, plan.first_plan(job).parts)


def with_core(job, core, seed=0):
    order = np.random.default_rng(seed).permutation(len(job.graph)).astype(np.int32)
    job = replace(job, order=order, core=core)
    shared = Part("share", np.arange(core, dtype=np.int32))
    return carry_out(job, plan.plan_with_core(job, shared, 0).parts)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("seed", range(12))
def test_methods_agree_on_small_dense_graphs(seed, directed, instruction_set):
    n = 8 + seed % 5
    matrix = random_matrix(n, [0.7, 0.9, 1][seed % 3], [0, 0.5, 0.8, 0.95][seed % 4], seed)
    graph = nxs.SimplexGraph(matrix, directed=directed)
    for max_dim in 2, 3, 5, n:
        expected = by_enumeration(Job(graph, max_dim, True))
        for almost, top_by_root in (True, False), (True, True), (False, False):
            job = Job(graph, max_dim, almost, top_by_root=top_by_root)
            assert by_enumeration(job)[: 1 + almost] == expected[: 1 + almost]
            for core in n, n - 2, n // 2, 1:
                assert with_core(job, core, seed)[: 1 + almost] == expected[: 1 + almost]


@pytest.mark.parametrize("neighbours", [62, 63, 64, 65, 127, 128, 129, 255, 256, 257])
@pytest.mark.parametrize("directed", [True, False])
def test_sets_on_both_sides_of_a_word_boundary(neighbours, directed):
    n = neighbours + 1
    matrix = random_matrix(n, 8 / n, 0.5, neighbours)
    hubs = random_matrix(n, 1, 0.5, neighbours + 1)
    matrix[-2:], matrix[:, -2:] = hubs[-2:], hubs[:, -2:]
    job = Job(nxs.SimplexGraph(matrix, directed=directed), n, True)
    hubs_last = replace(job, order=np.arange(n, dtype=np.int32), core=n)
    assert carry_out(hubs_last, [Part("share", hubs_last.order)]) == by_enumeration(job)


def test_a_small_table_is_slower_but_right(monkeypatch):
    job = Job(nxs.SimplexGraph(random_matrix(18, 0.9, 0.5, 1)), 18, True)

    def work_of_last_root(worker):
        counter = job.root_counter(1, worker)
        return counter.count(counter.load(17))[2]

    ample = run_threads(work_of_last_root, 1, 1)
    monkeypatch.setenv("NX_SIMPLEX_TABLE_MB", "0.012")
    assert run_threads(work_of_last_root, 1, 1) > ample
    assert with_core(job, 18) == by_enumeration(job)


def test_complete_digraph():
    simplices, almost = counts_of(nxs.simplex_signature(nx.complete_graph(34, nx.DiGraph)))
    assert simplices == {d: perm(34, d + 1) for d in range(34)}
    assert almost == {d: comb(d + 1, 2) * simplices[d] for d in range(1, 34)}
    assert simplices[33] > 2**127


def test_complete_graph():
    simplices, almost = counts_of(nxs.simplex_signature(nx.complete_graph(60)))
    assert simplices == {d: comb(60, d + 1) for d in range(60)}
    assert almost == {d: comb(d + 1, 2) * simplices[d] for d in range(1, 60)}


def test_transitive_tournament():
    simplices, almost = counts_of(nxs.simplex_signature(np.triu(np.ones((70, 70)))))
    assert simplices == {d: comb(70, d + 1) for d in range(70)}
    assert almost == {d: (comb(d + 1, 2) + d) * simplices[d] for d in range(1, 70)}
    assert simplices[34] > 2**64


def test_complete_multipartite_digraph():
    G = nx.complete_multipartite_graph(*[3] * 20).to_directed()
    assert nxs.simplex_counts(G) == {d: perm(20, d + 1) * 3 ** (d + 1) for d in range(20)}


def test_a_count_too_large_is_an_error_and_max_dim_avoids_it():
    G = nx.complete_graph(40, nx.DiGraph)
    with pytest.raises(nxs.CountOverflowError, match="max_dim"):
        nxs.simplex_counts(G)
    assert nxs.simplex_counts(G, max_dim=20)[20] == perm(40, 21)


@pytest.mark.full_speed
def test_a_clique_in_a_large_graph_is_shared_and_the_rest_enumerated(monkeypatch):
    matrix = sp.lil_array(random_matrix(3000, 0.01, 0.2, 3))
    matrix[:12, :12] = True
    graph = nxs.SimplexGraph(matrix)
    plans = []

    def recording(*arguments):
        plans.append(plan.plan_for_heavy_roots(*arguments))
        return plans[-1]

    monkeypatch.setattr(exact, "plan_for_heavy_roots", recording)
    counts = counts_of(nxs.simplex_signature(graph))
    assert [part.method for part in plans[0].parts] == ["share", "enumerate", "border"]
    assert counts == by_enumeration(Job(graph, 3000, True))


@pytest.mark.parametrize("name", ["wiki_vote", "polblogs", "email_eu_core"])
@pytest.mark.slow
def test_simplices_of_reciprocal_rich_graphs(name):
    assert nxs.simplex_counts(real_graph(name)) == expected_counts(name)[0]


@pytest.mark.slow
def test_signature_of_polblogs():
    assert counts_of(nxs.simplex_signature(real_graph("polblogs"))) == expected_counts("polblogs")


@pytest.mark.full_speed
def test_hopeless_work_is_refused_with_a_max_dim_that_works():
    matrix = random_matrix(120, 0.9, 0.7, 1)
    with pytest.raises(nxs.TooExpensiveError, match=r"simplices.*estimate_signature") as refused:
        nxs.simplex_signature(matrix, time_limit=5)
    max_dim = refused.value.max_dim
    assert max_dim >= 2
    assert f"max_dim={max_dim}" in str(refused.value)
    assert max(nxs.simplex_counts(matrix, max_dim=max_dim, time_limit=None)) == max_dim


@pytest.mark.full_speed
def test_a_hopeless_part_spares_the_search_for_the_whole_core(monkeypatch):
    monkeypatch.setattr(plan, "_LONG_SEARCH", 0)
    matrix = sp.lil_array(random_matrix(3000, 0.01, 0.2, 3))
    matrix[:20, :20] = True
    # Enumeration would pass the limit here too, but sharing does not.
    assert nxs.simplex_counts(matrix, time_limit=60)[19] == perm(20)
    matrix[:120, :120] = random_matrix(120, 0.9, 0.7, 1)
    monkeypatch.setattr(plan, "_find_core", None)
    with pytest.raises(nxs.TooExpensiveError):
        nxs.simplex_counts(matrix, time_limit=60)


def test_the_tables_follow_the_limit_of_a_container(monkeypatch):
    monkeypatch.setattr("nx_simplex._counting.work.usable_bytes", lambda: 10**9)
    assert table_bytes(threads=4) == 10**9 / 4 / 4
