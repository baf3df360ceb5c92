"""Counts and signatures that releases stored, and that every later release must open."""

import shutil
from collections import Counter

import numpy as np
import pytest
from stored import FIRST, NEWEST, ring_with_a_clique, stored_json
from support import brute_almost_simplices, brute_simplices, random_digraph
from support.tasks import units_counted

import nx_simplex as nxs
from nx_simplex._counting.work import Job, work
from nx_simplex._runtime.threads import run_alone


def test_a_part_finished_signature(tmp_path):
    """A third of each method's roots are saved, under a ranking that no planner would choose."""
    path = shutil.copy(FIRST / "signature.ckpt", tmp_path)
    with units_counted() as units:
        signature = nxs.simplex_signature(ring_with_a_clique(), checkpoint=path)
    assert Counter(method for method, _ in units) == {"share": 20, "enumerate": 20, "border": 20}
    assert signature == nxs.Signature.from_dict(stored_json(FIRST, "exact"))
    assert signature == nxs.simplex_signature(ring_with_a_clique())


def test_a_finished_signature(tmp_path):
    path = shutil.copy(NEWEST / "signature.ckpt", tmp_path)
    with units_counted() as units:
        signature = nxs.simplex_signature(ring_with_a_clique(), checkpoint=path)
    assert (units, signature.to_dict()) == ([], stored_json(NEWEST, "exact"))


def test_part_finished_counts_of_an_undirected_graph(tmp_path):
    path, graph = shutil.copy(FIRST / "counts.ckpt", tmp_path), ring_with_a_clique(False)
    with units_counted() as units:
        counts = nxs.simplex_counts(graph, max_dim=3, checkpoint=path)
    assert (len(units), counts) == (40, nxs.simplex_counts(graph, max_dim=3))


@pytest.mark.parametrize("name", ["exact", "estimate"])
@pytest.mark.parametrize("folder", [FIRST, NEWEST])
def test_signatures(folder, name):
    saved = stored_json(folder, name)
    signature = nxs.Signature.from_dict(saved)
    assert signature.exact == (name == "exact")
    assert signature.simplices == {int(d): count for d, count in saved["simplices"].items()}
    assert signature.probabilities[2] == pytest.approx(saved["probabilities"]["2"])
    assert signature.to_dict() == saved


@pytest.mark.parametrize("method", ["enumerate", "share", "border"])
def test_a_unit_means_what_the_format_says(method):
    G, core, top = random_digraph(8, 0.8, 0.4, 1), 6, 3
    job = Job(nxs.SimplexGraph(G), top, True, np.arange(8, dtype=np.int32), core)
    expected = Counter()

    def note(sum_name, d, vertices, face):
        if method == "share":
            expected[max(vertices), sum_name, d] += 1
        elif method == "enumerate" or max(vertices) >= core:
            expected[max(face), sum_name, d] += 1

    for d in range(2, top + 1):
        for simplex in map(set, brute_simplices(G, d)):
            if method == "share":
                note("simplices", d, simplex, None)
            for vertex in () if method == "share" else simplex:
                note("cofaces", d, simplex, simplex - {vertex})
        for (sigma, other), edge in brute_almost_simplices(G, d):
            note("almost", d, {*sigma, *other}, set(sigma) - set(edge))
    found, roots = Counter(), range(8 if method == "enumerate" else core)
    for root in roots:
        unit = np.array([root], np.int32)
        tally = run_alone(lambda worker, unit=unit: work(job, method, unit, 1, worker))
        for name in "simplices", "cofaces", "almost":
            found.update({(root, name, d): n for d, n in getattr(tally, name).items() if d >= 2})
    assert +found == {key: count for key, count in expected.items() if key[0] in roots}
