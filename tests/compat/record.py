"""Records the installed release's interface and stored files: `python record.py FOLDER`.

Run it once for a release, with that release installed. Never write a release's files again.
"""

import json
import pickle
import sys
import warnings
from pathlib import Path

from interface import interface
from stored import NULL_MODEL_OPTIONS, WRITTEN, labelled_graph, ring_with_a_clique

import nx_simplex as nxs


def edge_lists(models):
    return [sorted(G.edges) for G in models]


def record(folder):
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in interface().items()]
    (folder / "interface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    for name in WRITTEN:
        nxs.write_graph(labelled_graph(directed="undirected" not in name), folder / name)

    graph, samples = ring_with_a_clique(), {}
    for name, options in NULL_MODEL_OPTIONS.items():
        path = folder / f"null-models-{name}.ckpt"
        samples[name] = edge_lists(nxs.null_models(graph, 2, checkpoint=path, **options))
    models = nxs.null_models(graph, 2, max_dim=2, rtol=0.05, seed=1)
    samples["pickled"] = edge_lists(models)
    (folder / "samples.json").write_text(json.dumps(samples, separators=(",", ":")) + "\n")
    (folder / "diagnostics.json").write_text(json.dumps(models.diagnostics.to_dict()) + "\n")

    pickles = {
        "graph": nxs.SimplexGraph(labelled_graph()),
        "graph-from-file": nxs.read_graph(folder / "graph.npz"),
        "signature": nxs.simplex_signature(graph),
        "estimate": nxs.Signature.from_dict(json.loads((folder / "estimate.json").read_text())),
        "null-models": models,
        "null-test": nxs.null_test(graph, nxs.simplex_counts, 9, preserve=["degrees"], seed=1),
    }
    for name, value in pickles.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    record(Path(sys.argv[1]))
