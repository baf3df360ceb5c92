"""Checkpoints of null models that releases stored."""

import hashlib
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from stored import (
    FIRST,
    MORE_OPTIONS,
    NEWEST,
    NULL_MODEL_OPTIONS,
    NULLS,
    edge_lists,
    ring_with_a_clique,
    stored_json,
)
from support.tasks import records

import nx_simplex as nxs

pytestmark = pytest.mark.filterwarnings("ignore:null models")

OPTIONS = NULL_MODEL_OPTIONS | MORE_OPTIONS
STORED = [
    *((FIRST, f"null-models-{name}", name, name) for name in NULL_MODEL_OPTIONS),
    *((NEWEST, f"null-models-{name}", name, name) for name in OPTIONS),
    *((NEWEST, f"extended-{name}", name, f"extended-{name}") for name in ("direct", "degrees")),
]


@pytest.mark.parametrize("more", [0, pytest.param(1, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("folder", "file", "options", "samples"), STORED)
def test_samples_come_back(folder, file, options, samples, more, tmp_path):
    path, stored = shutil.copy(folder / f"{file}.ckpt", tmp_path), stored_json(folder, "samples")
    k = len(stored[samples])
    for wanted in 1, k + more, k + more:  # What a later release adds to the file must open too.
        models = nxs.null_models(ring_with_a_clique(), wanted, checkpoint=path, **OPTIONS[options])
        assert len(models) == wanted
        assert edge_lists(models)[:k] == stored[samples][:wanted]


@pytest.mark.slow
@pytest.mark.parametrize("phase", ["warm-up", "sampling"])
def test_unfinished_chains_go_on(phase, tmp_path):
    path = shutil.copy(NEWEST / f"unfinished-{phase}.ckpt", tmp_path)
    before = records(Path(path))
    models = nxs.null_models(ring_with_a_clique(), 8, checkpoint=path, **OPTIONS["signature"])
    assert edge_lists(models) == stored_json(NEWEST, "samples")["unfinished"]
    assert models.diagnostics.converged
    # Had the chains started afresh, their first rounds or segments would be there again.
    added = records(Path(path))[len(before) :]
    last = max(record.get("rounds", 0) for record in before)
    assert all(record["rounds"] > last for record in added if "rounds" in record)
    assert not {r["seed"] for r in added if "seed" in r} & {r.get("seed") for r in before}


def test_a_comparison_comes_back(tmp_path):
    """The call has no seed, so only the files can give this table."""
    for path in NEWEST.glob("compare.*.ckpt"):
        shutil.copy(path, tmp_path)
    path, stored = tmp_path / "compare.ckpt", pd.read_csv(NEWEST / "comparison.csv")
    table = nxs.compare_signatures(ring_with_a_clique(), NULLS, 3, checkpoint=path).to_pandas()
    # That mark now goes by distinct sets of nodes, and so covers more.
    assert table["few_simplices"][stored.pop("few_simplices")].all()
    pd.testing.assert_frame_equal(table[stored.columns], stored)


@pytest.mark.slow
def test_a_checkpoint_gives_its_seed(tmp_path):
    """The call has no seed, so only the file can give these two samples."""
    path, graph = shutil.copy(FIRST / "null-models.ckpt", tmp_path), ring_with_a_clique()
    models = nxs.null_models(graph, 3, max_dim=2, rtol=0.05, checkpoint=path)
    edges = json.dumps([sorted(G.edges) for G in models[:2]])
    assert hashlib.sha256(edges.encode()).hexdigest()[:16] == "acdd201a1066296e"
    assert dict(models[2].in_degree) == dict(graph.to_networkx().in_degree)


@pytest.mark.parametrize("k", [2, pytest.param(3, marks=pytest.mark.slow)])
def test_samples_of_the_corrected_method_come_with_a_warning(k, tmp_path):
    path = shutil.copy(FIRST / "null-models-signature.ckpt", tmp_path)
    with pytest.warns(RuntimeWarning, match="2 samples come from .* first release.*corrected"):
        models = nxs.null_models(ring_with_a_clique(), k, checkpoint=path, **OPTIONS["signature"])
    assert not models.diagnostics.converged
