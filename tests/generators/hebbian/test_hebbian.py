"""What can be tested of the Hebbian network without Brian2."""

import dataclasses
import sys
from collections import Counter
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

import nx_simplex as nxs
from nx_simplex.generators.hebbian._wiring import first_wiring, rewired


def pairs_of(wiring, n):
    return list(zip(*(end.tolist() for end in wiring.ends(n)), strict=True))


def test_the_first_wiring_is_the_supplements():
    wiring = first_wiring(1000, nxs.HebbianParameters(), np.random.default_rng(0))
    pairs = pairs_of(wiring, 1000)
    assert len(set(pairs)) == len(pairs) == 50_000
    assert all(u != v for u, v in pairs)
    assert wiring.weight.max() == 20
    assert np.log(wiring.weight).mean() == pytest.approx(0, abs=0.02)
    assert np.log(wiring.weight).std() == pytest.approx(1, abs=0.02)
    assert (wiring.delay.min(), wiring.delay.max()) == pytest.approx((1, 3), abs=0.001)


def test_rewiring_replaces_the_weak_synapses_uniformly():
    parameters, rng = nxs.HebbianParameters(c_init=0.2), np.random.default_rng(1)
    wiring = first_wiring(5, parameters, rng)
    wiring = wiring._replace(weight=np.array([2.0, 1.99, 20, 0, 7]), trace=np.arange(1.0, 6))
    strong = [0, 2, 4]
    drawn = Counter()
    for _ in range(2000):
        after = rewired(wiring, 5, parameters, rng)
        assert len(set(pairs_of(after, 5))) == 5
        drawn.update(pairs_of(after, 5)[3:])
    assert all((new[:3] == old[strong]).all() for new, old in zip(after, wiring, strict=True))
    assert after.weight[3:].tolist() == [2, 2]
    assert not after.trace[3:].any()
    assert set(drawn) == set(permutations(range(5), 2)) - set(pairs_of(after, 5)[:3])
    assert chisquare(list(drawn.values())).pvalue > 0.001


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"dt": 0}, ValueError, "dt must be positive"),
        ({"eta": -1}, ValueError, "eta must be 0 or positive"),
        ({"u_rest": float("nan")}, ValueError, "u_rest must be finite"),
        ({"w_max": "20 pA"}, TypeError, "w_max must be a plain number"),
        ({"c_init": 5}, ValueError, "c_init is a share"),
        ({"c_stable": 0.1}, ValueError, r"c_stable \(0.1\) must not exceed c_init"),
    ],
)
def test_bad_parameters_are_named(changes, error, message):
    with pytest.raises(error, match=message):
        dataclasses.replace(nxs.HebbianParameters(), **changes)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"n": 1}, ValueError, "n must be at least 2"),
        ({"n": 4}, ValueError, "leaves no synapse"),
        ({"n": 10, "parameters": nxs.HebbianParameters(c_init=1)}, ValueError, "room for 90"),
        ({"parameters": {"eta": 1}}, TypeError, "must be a HebbianParameters"),
        ({"max_time": 0}, ValueError, "max_time must be positive"),
    ],
)
def test_bad_arguments_are_refused_before_the_simulation(arguments, error, message):
    with pytest.raises(error, match=message):
        nxs.hebbian_graph(**arguments)


def test_without_brian2_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "brian2", None)
    with pytest.raises(nxs.MissingExtraError, match=r'needs brian2.*pip install "\.\[hebbian\]"'):
        nxs.hebbian_graph()


@pytest.mark.parametrize(
    ("source", "error", "message"),
    [
        ("raise AttributeError('no ptp')", nxs.MissingExtraError, r"no ptp.*\[hebbian\]"),
        ("import os; print('gave up', flush=True); os._exit(3)", nx.NetworkXError, "3. gave up"),
        ("def seed(_): raise MemoryError", MemoryError, "does not fit in memory"),
    ],
)
def test_a_simulator_that_fails_is_reported(source, error, message, tmp_path, monkeypatch):
    (tmp_path / "brian2.py").write_text(source)
    monkeypatch.delitem(sys.modules, "brian2", raising=False)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(error, match=message):
        nxs.hebbian_graph()
