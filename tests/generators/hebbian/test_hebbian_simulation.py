"""The Hebbian network, run for real. These tests need the extra `hebbian`."""

import dataclasses
import json
import subprocess
import sys
from importlib.util import find_spec

import networkx as nx
import numpy as np
import pytest

import nx_simplex as nxs
from nx_simplex._runtime.progress import ProgressBar

pytestmark = pytest.mark.skipif(find_spec("brian2") is None, reason="Brian2 is not installed")

# Few neurons, which learn fast enough to stabilise within a few short intervals.
QUICK = nxs.HebbianParameters(eta=2, rewiring_interval=250, c_init=0.1)


def small_graph(seed, **options):
    return nxs.hebbian_graph(100, seed=seed, parameters=QUICK, **options)


def output_of(program):
    """What `program` prints as JSON. Brian2 must not be imported into the test process."""
    done = subprocess.run([sys.executable, "-P", "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


@pytest.fixture(scope="module")
def G():
    return small_graph(1)


def test_the_network_is_pruned_to_exactly_its_stable_share(G):
    assert type(G) is nx.DiGraph
    assert list(G) == list(range(100))
    assert G.number_of_edges() == 200
    assert nx.number_of_selfloops(G) == 0
    assert all(10 <= weight <= 20 for *_, weight in G.edges(data="weight"))
    assert all(1 <= delay <= 3 for *_, delay in G.edges(data="delay"))
    assert G.graph["simulated_time"] > 0.25


def test_a_seed_fixes_the_graph_and_nothing_else_changes(G, capfd):
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    assert nx.utils.graphs_equal(small_graph(1, progress=True), G)
    out, err = capfd.readouterr()
    assert out == ""
    assert "stable synapses: 100%" in err
    assert (np.random.get_state()[1] == state).all()  # noqa: NPY002
    assert "brian2" not in sys.modules
    assert set(small_graph(2).edges) != set(G.edges)


def test_a_network_that_does_not_learn_runs_into_the_limit():
    with pytest.raises(nxs.TargetNotReachedError, match=r"after 0\.4 simulated seconds") as caught:
        nxs.hebbian_graph(100, seed=1, parameters=dataclasses.replace(QUICK, eta=0), max_time=0.4)
    assert caught.value.best.number_of_edges() == 200


@pytest.mark.posix
def test_an_interrupt_ends_the_simulating_process(monkeypatch):
    started = []

    class Recorded(subprocess.Popen):
        def __enter__(self):
            started.append(self)
            return self

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(subprocess, "Popen", Recorded)
    monkeypatch.setattr(ProgressBar, "show", interrupt)
    with pytest.raises(KeyboardInterrupt):
        small_graph(1)
    assert started[0].wait(timeout=10) < 0


LEARNING = """
import json, brian2, numpy as np, nx_simplex as nxs
from nx_simplex.generators.hebbian._simulation import Network, first_wiring
parameters = nxs.HebbianParameters(eta=0.01, initial_weight_mu=2, initial_weight_sigma=0.1)
rng = np.random.default_rng(0)
network, first = Network(30, parameters, rng), first_wiring(30, parameters, rng)
monitor = brian2.SpikeMonitor(network.neurons)
network.network.add(monitor)
last = network.run(network.run(first, 600), 600)
columns = *first.ends(30), first.delay, last.weight - first.weight, monitor.i[:], monitor.t_[:]
print(json.dumps([column.tolist() for column in columns]))
"""


def test_weights_follow_the_rule_summed_over_all_pairs_of_spikes():
    *synapses, neurons, seconds = output_of(LEARNING)
    neurons, steps = np.array(neurons), np.round(np.array(seconds) * 10_000)
    assert 5 < len(steps) / 30 / 1.2 < 15  # Hz: inhibition holds the rate near its target
    for source, target, delay, change in zip(*synapses, strict=True):
        sent = steps[neurons == source]
        arrivals = sent + round(delay * 10)
        arrivals = arrivals[arrivals // 6000 == sent // 6000]  # the rest are lost in rewiring
        apart = np.abs(arrivals[:, None] - steps[neurons == target]) / 10
        expected = 0.01 * (np.exp(-apart / 20).sum() - 0.35 * len(arrivals))
        assert change == pytest.approx(expected, abs=1e-9)
