"""Counting and sampling on a real Dask cluster of two worker processes."""

import json
import os
import pickle
import signal
import threading
import time

import networkx as nx
import numpy as np
import psutil
import pytest
from support.tasks import (
    HEAVY,
    HOPELESS,
    KARATE,
    LIGHT,
    after_tasks,
    check_rounds,
    contents,
    count_in_part,
    records,
    units_counted,
)

import nx_simplex as nxs
from nx_simplex._counting import runner
from nx_simplex._counting.work import work
from nx_simplex.cli import main
from nx_simplex.graph import edges_of

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")

from nx_simplex._runtime import cluster as tasks_cluster  # noqa: E402
from nx_simplex._runtime.cluster_plugins import InputPart, WorkerState  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore:null models")


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        # Without a dashboard the scheduler still serves HTTP, by default on a fixed port.
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
        "local_directory": str(tmp_path_factory.mktemp("dask")),
    }
    with (
        # On a busy machine a killed worker can take longer to come back than Dask waits.
        dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}),
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(autouse=True)
def _fail_rather_than_hang():
    previous = signal.signal(signal.SIGTERM, lambda *_: pytest.fail("the test hangs"))
    alarm = threading.Timer(180, signal.raise_signal, [signal.SIGTERM])
    alarm.start()
    yield
    alarm.cancel()
    alarm.join()
    signal.signal(signal.SIGTERM, previous)


def eventually(condition):
    while not condition():
        time.sleep(0.01)


def leftovers(client):
    scheduler = client.cluster.scheduler
    names = [*scheduler.worker_plugins, *scheduler.plugins, *map(str, list(scheduler.tasks))]
    on_workers = client.run(lambda dask_worker: [*dask_worker.plugins, *dask_worker.active_keys])
    names += [str(name) for each in on_workers.values() for name in each]
    return [name for name in names if name.startswith(("nx-simplex", "nx_simplex"))]


def busy_threads(client):
    return sum(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())


@pytest.mark.parametrize(
    "call",
    [
        nxs.simplex_signature,
        nxs.simplex_counts,
        nxs.almost_simplex_counts,
        nxs.simplex_closing_probabilities,
        nxs.simplex_closing_contributions,
    ],
)
def test_every_count_runs_on_the_workers(call, client):
    expected = call(LIGHT, max_dim=3)
    with units_counted() as here:
        assert call(LIGHT, max_dim=3, client=client) == expected
    assert not here
    with pytest.raises(TypeError, match=r"distributed\.Client"):
        call(LIGHT, max_dim=1, client="tcp://127.0.0.1:1")
    with pytest.raises(ValueError, match="'simplex' backend"):
        call(KARATE, client=client, backend="networkx")


def test_rounds_share_an_input_that_is_sent_once_and_in_parts(client, monkeypatch):
    sent, register = [], client.register_plugin
    monkeypatch.setattr(tasks_cluster, "_PART_BYTES", 1000)
    monkeypatch.setattr(client, "register_plugin", lambda p, n: sent.append(p) or register(p, n))
    check_rounds(1, client)
    parts = [plugin.data for plugin in sent if isinstance(plugin, InputPart)]
    assert (len(parts), max(map(len, parts))) == (3, 1000)
    assert sum(isinstance(plugin, WorkerState) for plugin in sent) == 2  # One was cancelled.
    eventually(lambda: not busy_threads(client) and not leftovers(client))


def test_labels_and_attributes_stay_with_the_client(client):
    G = nx.relabel_nodes(KARATE, {0: threading.Lock()})
    assert nxs.signatures_by(G, "club", client=client) == nxs.signatures_by(G, "club")
    assert nxs.simplex_counts(nx.DiGraph(), client=client) == {}


def test_a_heavy_graph_is_sent_once_and_leaves_nothing_behind(client, monkeypatch):
    sent, methods = [], set()
    register, submit = client.register_plugin, client.map

    def registering(plugin, name):
        sent.append(plugin)
        return register(plugin, name)

    def submitting(function, pickled, **options):
        sent.extend(pickled)
        methods.update(pickle.loads(task)[1].method for task in pickled)
        return submit(function, pickled, **options)

    monkeypatch.setattr(client, "register_plugin", registering)
    monkeypatch.setattr(client, "map", submitting)
    assert nxs.simplex_signature(HEAVY, client=client) == nxs.simplex_signature(HEAVY)
    assert methods == {"share", "enumerate", "border"}
    edges = edges_of(HEAVY).indices.tobytes()
    assert [type(each) for each in sent if edges in pickle.dumps(each)] == [InputPart]
    eventually(lambda: not leftovers(client))


def test_null_models_are_those_of_the_threads(client, tmp_path, monkeypatch):
    expected = contents(nxs.null_models(KARATE, 4, max_dim=2, seed=7))
    null_values = nxs.null_test(KARATE, nx.transitivity, 3, preserve=(), seed=7).null_values
    nxs.null_models(KARATE, 1, max_dim=2, seed=7, checkpoint=tmp_path / "run")
    monkeypatch.setattr("nx_simplex.generators.null_models.uniform.segments.new_kernel", None)
    monkeypatch.setattr("nx_simplex.generators.null_models.uniform.draw.uniform_graph", None)
    for checkpoint in None, tmp_path / "run":
        models = nxs.null_models(KARATE, 4, max_dim=2, seed=7, client=client, checkpoint=checkpoint)
        assert contents(models) == expected
    test = nxs.null_test(KARATE, nx.transitivity, 3, preserve=(), seed=7, client=client)
    assert np.array_equal(test.null_values, null_values)


def test_closure_gives_the_samples_of_the_threads(client, tmp_path, monkeypatch):
    expected = contents(nxs.null_models(KARATE, 3, seed=7, n_jobs=1))
    nxs.null_models(KARATE, 1, seed=7, checkpoint=tmp_path / "run")
    monkeypatch.setattr("nx_simplex.generators.null_models.closure.draw.Run", None)
    for checkpoint in None, tmp_path / "run":
        models = nxs.null_models(KARATE, 3, seed=7, client=client, checkpoint=checkpoint)
        assert contents(models) == expected


def test_errors_keep_their_types(client, celegans):
    with pytest.raises(nxs.NotConvergedError) as caught:
        nxs.null_models(celegans, 2, max_dim=2, seed=1, time_limit=1e-6, client=client)
    assert len(caught.value.models) == 2
    with pytest.raises(nxs.TooExpensiveError, match="max_dim"):
        nxs.simplex_signature(HOPELESS, time_limit=1, client=client)
    with pytest.raises(nxs.CountOverflowError):
        nxs.simplex_counts(nx.complete_graph(40, nx.DiGraph), client=client)


def test_a_checkpoint_moves_between_threads_and_cluster(client, tmp_path):
    count_in_part(HEAVY, tmp_path / "run", "share", n_jobs=1)
    count_in_part(HEAVY, tmp_path / "run", client=client)
    assert nxs.simplex_signature(HEAVY, checkpoint=tmp_path / "run") == nxs.simplex_signature(HEAVY)


def test_the_commands(client, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    expected = nxs.simplex_signature(nxs.datasets.celegans())
    monkeypatch.setattr(runner, "work", None)
    monkeypatch.setattr("nx_simplex.generators.null_models.uniform.segments.new_kernel", None)
    there = ["--scheduler", client.scheduler.address, "--checkpoint"]
    assert main(["signature", "--json", *there, "count"]) == 0
    assert json.loads(capsys.readouterr().out) == expected.to_dict()
    assert records(tmp_path / "count")[-1]["record"] == "finished"
    monkeypatch.setattr(runner, "work", work)  # Null models are recounted here.
    assert main(["null-models", "-k", "2", "--preserve", "none", "-o", "out", *there, "nulls"]) == 0
    assert records(tmp_path / "nulls")[-1]["record"] == "graph"
    assert main(["signature", "--scheduler", ""]) == 1
    assert "needs an address" in capsys.readouterr().err


def test_another_release_on_the_workers_is_refused(client, monkeypatch):
    monkeypatch.setattr("nx_simplex._version.__version__", "0.0.0")
    with pytest.raises(ValueError, match="same release"):
        nxs.simplex_counts(LIGHT, client=client)


def test_tasks_that_someone_else_cancels_are_an_error(client, monkeypatch):
    submit = tasks_cluster.SentTasks.submit

    def cancelling(sent, tasks):
        submit(sent, tasks)
        sent.cancel()

    monkeypatch.setattr(tasks_cluster.SentTasks, "submit", cancelling)
    with pytest.raises(nx.NetworkXError, match="cancelled"):
        nxs.null_models(KARATE, 2, "degrees", sweeps=1e12, client=client)


def test_ctrl_c_stops_the_running_tasks(client, monkeypatch):
    collect = tasks_cluster.SentTasks.collect

    def interrupting(sent, threads):
        if busy_threads(client) == 2:
            signal.raise_signal(signal.SIGINT)
        return collect(sent, threads)

    eventually(lambda: not busy_threads(client))
    monkeypatch.setattr(tasks_cluster.SentTasks, "collect", interrupting)
    with pytest.raises(KeyboardInterrupt):
        nxs.null_models(KARATE, 9, "degrees", sweeps=1e12, client=client)
    eventually(lambda: not busy_threads(client) and not leftovers(client))


def test_a_client_that_vanishes_leaves_nothing_behind(client, monkeypatch):
    monkeypatch.setattr(tasks_cluster, "_without_waiting", lambda step: None)
    other = distributed.Client(client.scheduler.address, set_as_default=False)
    with after_tasks(2, other.close), pytest.raises(nx.NetworkXError, match="scheduler"):
        nxs.simplex_counts(LIGHT, client=other)
    eventually(lambda: not leftovers(client))
    with pytest.raises(ValueError, match="not connected"):
        nxs.simplex_counts(LIGHT, client=other)


@pytest.mark.slow
def test_killing_every_worker_that_holds_the_graph_changes_nothing(client, monkeypatch):
    monkeypatch.setattr(tasks_cluster, "_PART_BYTES", 2**15)  # New workers get all the parts.
    doomed = set(client.run(os.getpid).values())

    def kill():
        for pid in doomed:
            psutil.Process(pid).kill()

    with after_tasks(3, kill, "share"):
        assert nxs.simplex_signature(HEAVY, client=client) == nxs.simplex_signature(HEAVY)
    client.wait_for_workers(2)
    assert doomed.isdisjoint(client.run(os.getpid).values())
