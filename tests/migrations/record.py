"""Records the installed release's interface and stored files: `python record.py FOLDER`.

Run it once for a release, with that release installed. Never write a release's files again.
"""

import json
import pickle
import shutil
import sys
import warnings
from contextlib import chdir, suppress
from itertools import count
from pathlib import Path
from unittest import mock

import networkx as nx
from interface import interface
from stored import (
    FIRST,
    MORE_OPTIONS,
    NULL_MODEL_OPTIONS,
    NULLS,
    WRITTEN,
    edge_lists,
    ring_with_a_clique,
    weighted_graph,
)

import nx_simplex as nxs
from nx_simplex._runtime.checkpoint import Checkpoint


def write_json(path, data):
    path.write_text(json.dumps(data, separators=(",", ":")) + "\n")


def stop_after(is_enough, speed, call):
    """As Ctrl-C would, once a record that `is_enough` is saved. Saves are soon due."""
    append = Checkpoint.append

    def hooked(self, records):
        append(self, records := list(records))
        if any(map(is_enough, records)):
            raise KeyboardInterrupt

    with mock.patch.object(Checkpoint, "append", hooked), suppress(KeyboardInterrupt):
        with mock.patch("time.perf_counter", side_effect=(tick / speed for tick in count())):
            call()
        raise AssertionError("the run ended before it was stopped")


def record_checkpoints(folder, graph):
    nxs.simplex_signature(graph, checkpoint=folder / "signature.ckpt")
    samples = {}
    for name, options in (NULL_MODEL_OPTIONS | MORE_OPTIONS).items():
        path = folder / f"null-models-{name}.ckpt"
        samples[name] = edge_lists(nxs.null_models(graph, 2, checkpoint=path, **options))
    # What the run would have given, had it not been stopped.
    options = NULL_MODEL_OPTIONS["signature"] | {"time_limit": None, "n_jobs": 1}
    samples["unfinished"] = edge_lists(nxs.null_models(graph, 8, **options))
    stops = {
        "warm-up": (lambda record: record.get("rounds", 0) > 1, 1),
        "sampling": (lambda record: "seed" in record, 30),
    }
    for name, stop in stops.items():
        path = folder / f"unfinished-{name}.ckpt"
        stop_after(*stop, lambda p=path: nxs.null_models(graph, 8, checkpoint=p, **options))
    for name in "direct", "degrees":
        path = shutil.copy(FIRST / f"null-models-{name}.ckpt", folder / f"extended-{name}.ckpt")
        models = nxs.null_models(graph, 4, checkpoint=path, **NULL_MODEL_OPTIONS[name])
        samples[f"extended-{name}"] = edge_lists(models)
    write_json(folder / "samples.json", samples)


def raised(call):
    try:
        call()
    except nx.NetworkXException as error:
        return error
    raise AssertionError("nothing was raised")


def record(folder):
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in interface().items()]
    (folder / "interface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    for name in WRITTEN:
        G = weighted_graph(directed="undirected" not in name)
        nxs.write_graph(nxs.SimplexGraph(G, weight="weight"), folder / name)

    graph = ring_with_a_clique()
    record_checkpoints(folder, graph)
    comparison = nxs.compare_signatures(graph, NULLS, 3, checkpoint=folder / "compare.ckpt")
    comparison.to_pandas().to_csv(folder / "comparison.csv", index=False)
    models = nxs.null_models(graph, 2, **NULL_MODEL_OPTIONS["signature"])
    write_json(folder / "diagnostics.json", models.diagnostics.to_dict())
    signatures = {
        "exact": nxs.simplex_signature(graph),
        "estimate": nxs.estimate_signature(nx.gnp_random_graph(90, 0.8, 1, True), time_limit=1),
    }
    for name, signature in signatures.items():
        write_json(folder / f"{name}.json", signature.to_dict())

    from_file = nxs.read_graph(folder / "graph.npz")
    pickles = {
        "graph": nxs.SimplexGraph(weighted_graph(), weight="weight"),
        "graph-from-file": from_file,
        "report": from_file.report,
        "signature": signatures["exact"],
        "estimate": signatures["estimate"],
        "null-models": models,
        "null-test": nxs.null_test(graph, nxs.simplex_counts, 9, preserve=["degrees"], seed=1),
        "comparison": comparison,
        "hebbian-parameters": nxs.HebbianParameters(eta=0.5),
        "file-error": raised(lambda: nxs.read_graph(folder / "graph.csv", weight="absent")),
        "target-error": raised(lambda: nxs.random_signature_graph(6, {1: 0.3, 2: 0.97}, 0.001, 1)),
    }
    for name, value in pickles.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with chdir(sys.argv[1]):  # Reports and errors hold the path that they were given.
        record(Path())
