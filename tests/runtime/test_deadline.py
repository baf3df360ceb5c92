"""One time limit for all the phases of a call. Work that ignored it here would never end."""

import itertools
import pickle
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from support import random_matrix
from support.tasks import HOPELESS, KARATE

import nx_simplex as nxs
from nx_simplex._runtime import deadline, threads
from nx_simplex._runtime.deadline import Deadline
from nx_simplex.algorithms import _credits, subpopulations

YEAR = 365 * 86400


@pytest.fixture
def clock(monkeypatch):
    """The clock of deadlines, which only the test moves."""
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(deadline, "time", SimpleNamespace(perf_counter=lambda: clock.now))
    return clock


def test_phases_pauses_and_pickles(clock):
    whole = Deadline(10)
    clock.now = 4
    with whole.paused():
        clock.now = 100
    assert [d.seconds_left() for d in (whole, whole.within(2), whole.within(50))] == [6, 2, 6]
    pickled = pickle.dumps(whole)
    clock.now = 107
    assert (whole.has_passed(), whole.seconds_left()) == (True, 0)
    assert pickle.loads(pickled).seconds_left() == 6
    assert not Deadline(None).has_passed()


@pytest.mark.parametrize(
    "call",
    [
        lambda **limit: list(nxs.simplices(HOPELESS, 36, **limit)),
        lambda **limit: list(nxs.almost_simplices(HOPELESS, 38, **limit)),
        lambda **limit: list(nxs.almost_simplices(nx.empty_graph(10**5), 1, True, **limit)),
        lambda **limit: list(nxs.closing_counts(KARATE, 1, itertools.repeat((0, 1)), **limit)),
        lambda **limit: nxs.close_almost_simplices(HOPELESS, 36, 1, seed=1, **limit),
        lambda **limit: nxs.maximal_simplex_counts(HOPELESS, **limit),
        lambda **limit: nxs.betti_numbers(random_matrix(250, 0.5, 0.2, 1), **limit),
        lambda **limit: nxs.neighborhood_table(HOPELESS, **limit),
        lambda **limit: nxs.signatures_by(HOPELESS, dict.fromkeys(range(120), "all"), **limit),
    ],
)
def test_endless_work_stops(call):
    with pytest.raises(nxs.TooExpensiveError, match=r"0\.05 s.*longer time_limit$") as stopped:
        call(time_limit=0.05)
    assert stopped.value.time_limit == 0.05


def test_participation_stops_although_it_was_predicted_to_fit(monkeypatch):
    monkeypatch.setattr(_credits, "predict_excess", lambda *_: None)
    with pytest.raises(nxs.TooExpensiveError, match="participation did not finish"):
        nxs.node_participation(HOPELESS, time_limit=0.05)


def test_motifs_stop(monkeypatch):
    monkeypatch.setattr(threads, "_WATCH_SECONDS", 0)
    with pytest.raises(nxs.TooExpensiveError, match="motifs did not finish"):
        nxs.motif_closing_ratios(HOPELESS, time_limit=1e-9, n_jobs=1)


def test_the_disjoint_construction_stops_before_its_recount():
    with pytest.raises(nxs.TooExpensiveError, match="construction did not finish"):
        nxs.disjoint_simplex_graph({2: 0.3}, time_limit=1e-9)


def test_groups_share_the_limit(clock, monkeypatch):
    def count_slowly(graph, options):
        clock.now += 6

    monkeypatch.setattr(subpopulations, "count_signature", count_slowly)
    with pytest.raises(nxs.TooExpensiveError, match=r"^group 'c': exact counting") as stopped:
        nxs.signatures_by(nx.path_graph(3), dict(enumerate("abc")), time_limit=10)
    assert stopped.value.reason.startswith("group 'c': ")


@pytest.mark.parametrize("listing", [nxs.simplices, nxs.almost_simplices, nxs.closing_counts])
def test_the_time_between_items_does_not_count(listing, clock):
    items, found = listing(KARATE, 2, time_limit=1), []
    clock.now += 5
    for item in items:
        clock.now += 5
        found.append(item)
    assert found == list(listing(KARATE, 2))


@pytest.mark.parametrize("call", [nxs.simplex_signature, nxs.node_participation])
def test_a_limit_that_passes_before_the_prediction_still_gets_one(call):
    dense = np.random.default_rng(0).random((300, 300)) < 0.9
    with pytest.raises(nxs.TooExpensiveError, match=r"roughly \S+e\+5\d years") as refused:
        call(dense, time_limit=0.01, n_jobs=1)
    copy = pickle.loads(pickle.dumps(refused.value))
    assert 1e50 < copy.predicted_seconds / YEAR < 1e60
    assert (str(copy), copy.time_limit) == (str(refused.value), 0.01)
    assert f"max_dim={copy.max_dim}" in str(copy).removeprefix(copy.reason)
