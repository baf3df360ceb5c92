"""Saving, resuming and refusing checkpoints."""

import errno
import hashlib
import json
import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from support.tasks import (
    HEAVY,
    HOPELESS,
    KARATE,
    LIGHT,
    after_tasks,
    contents,
    count_in_part,
    records,
    units_counted,
)

import nx_simplex as nxs
from nx_simplex._counting import exact, runner
from nx_simplex._counting.identity import WorkIdentity
from nx_simplex._counting.splitter import TaskSplitter
from nx_simplex._counting.work import Job, Part
from nx_simplex._runtime import executor
from nx_simplex._runtime.checkpoint import open_checkpoint
from nx_simplex._runtime.records import pack, unpack
from nx_simplex.cli import main
from nx_simplex.generators.null_models.uniform import sampler

pytestmark = pytest.mark.filterwarnings("ignore:null models")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.ckpt"


def saved_units(path):
    units = []
    for record in records(path)[1:]:
        if record["record"] == "plan":
            units, parts = [], record["parts"]
            continue
        for part, roots in record["roots"].items():
            units += [(parts[int(part)]["method"], root) for root in unpack(roots, 10**6).tolist()]
    return units


@pytest.mark.parametrize(
    ("graph", "method"), [(LIGHT, "enumerate"), (HEAVY, "share"), (HEAVY, "border")]
)
def test_resuming_counts_only_what_is_left_and_never_plans_again(graph, method, path, monkeypatch):
    expected = nxs.simplex_signature(graph)
    count_in_part(graph, path, method, n_jobs=1)
    before = saved_units(path)
    monkeypatch.setattr(exact, "plan_for_heavy_roots", None)
    monkeypatch.setattr(runner, "first_plan", None)
    with units_counted() as units:
        for n_jobs in 3, 2:
            assert nxs.simplex_signature(graph, checkpoint=path, n_jobs=n_jobs) == expected
    assert before
    assert units
    assert sorted(before + units) == sorted(set(saved_units(path)))


@pytest.mark.parametrize("top_by_root", [True, False])
def test_resuming_counts_the_top_dimension_as_the_saved_plan_did(top_by_root, path, monkeypatch):
    """The first release counted it by faces."""
    with monkeypatch.context() as patch:
        patch.setattr(exact, "Job", lambda *job, **_: Job(*job, top_by_root=top_by_root))
        count_in_part(LIGHT, path, "enumerate", n_jobs=1, max_dim=2)
    assert (records(path)[1]["record"] == "plan") != top_by_root
    resumed = nxs.simplex_signature(LIGHT, max_dim=2, checkpoint=path)
    assert resumed == nxs.simplex_signature(LIGHT, max_dim=2)


@pytest.mark.slow
@pytest.mark.parametrize("work", ["counts", "samples"])
@pytest.mark.posix
def test_kill_9_at_any_step_of_saving(work, tmp_path):
    def call(**options):
        if work == "counts":
            return nxs.simplex_signature(HEAVY, **options)
        return contents(nxs.null_models(KARATE, 5, "degrees", seed=1, **options))

    script = Path(__file__).with_name("killed_runs.py")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, script, work, tmp_path], check=True, env=environment)
    paths, expected = list(tmp_path.glob("[0-9]*")), call()
    assert len({len(records(path)) for path in paths}) >= 4
    for path in paths:
        assert call(checkpoint=path, n_jobs=2) == expected
        assert call(checkpoint=path) == expected


def test_a_full_disk_loses_nothing_saved(path, monkeypatch):
    count_in_part(LIGHT, path)
    before, write, room = records(path), os.write, path.stat().st_size + 20

    def filling(descriptor, data):
        if (offset := os.lseek(descriptor, 0, os.SEEK_CUR)) >= room:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return write(descriptor, data[: room - offset])

    with monkeypatch.context() as patch:
        patch.setattr(os, "write", filling)
        with pytest.raises(nxs.CheckpointError, match=r"run\.ckpt cannot be saved: No space"):
            nxs.simplex_signature(LIGHT, checkpoint=path)
    assert (records(path), path.stat().st_size) == (before, room)
    assert nxs.simplex_signature(LIGHT, checkpoint=path) == nxs.simplex_signature(LIGHT)


def refusal(path, call, *arguments, **options):
    before = path.read_bytes()
    with pytest.raises(nxs.CheckpointError, match=path.name) as refused:
        call(*arguments, checkpoint=path, **options)
    assert (path.read_bytes(), refused.value.path) == (before, str(path))
    return str(refused.value)


def test_other_counts_are_refused_by_name(path):
    G, count = nx.DiGraph([(0, 1), (1, 2), (0, 2)]), nxs.simplex_counts
    count(G, checkpoint=path)
    assert "this one is undirected with 3" in refusal(path, count, G.to_undirected())
    assert "other edges" in refusal(path, count, G.reverse())
    assert "max_dim=None, not 1" in refusal(path, count, G, max_dim=1)
    assert "simplex counts, not a signature" in refusal(path, nxs.simplex_signature, G)
    assert "not null models" in refusal(path, nxs.null_models, G, 1)
    with pytest.raises(ValueError, match="'simplex' backend"):
        count(G, checkpoint=path, backend="networkx")


@pytest.mark.parametrize(
    "change",
    [{"seed": 2}, {"seed": None}, {"preserve": ()}, {"max_dim": 2}, {"rtol": 0.1}, {"sweeps": 5}],
)
def test_other_null_models_are_refused_by_name(change, path):
    options = {"seed": 1, "preserve": "degrees"}
    nxs.null_models(KARATE, 1, checkpoint=path, **options)
    assert f"options: {min(change)}=" in refusal(
        path, nxs.null_models, KARATE, 1, **options | change
    )


def test_an_option_that_a_later_release_adds(path):
    graph, old = nxs.SimplexGraph(KARATE), {"seed": 1}

    def resume(options, if_absent, checkpoint=path):
        with open_checkpoint(checkpoint, WorkIdentity("work", graph, options, if_absent)) as file:
            file.append([{"more": True}])

    resume(old, {})
    resume(old | {"kinds": ("a",)}, {"kinds": ("a",)})
    assert len(records(path)) == 3
    other = old | {"kinds": ("b",)}
    assert "options: kinds=['a'], not ['b']" in refusal(path, resume, other, {"kinds": ("a",)})
    assert "options: kinds=(absent), not ['b']" in refusal(path, resume, other, {})
    path.unlink()
    resume(other, {"kinds": ("a",)})
    resume(other, {"kinds": ("a",)})
    assert "options: kinds=['b'], not (absent)" in refusal(path, resume, old, {})


def test_a_changed_or_missing_byte_is_refused(path):
    G = nxs.SimplexGraph(nx.complete_graph(4))
    nxs.simplex_counts(G, checkpoint=path)
    whole = path.read_bytes()
    for i in [*range(0, len(whole), 7), *range(20, 48), len(whole) - 1]:
        for data in whole[:i], whole[:i] + bytes([whole[i] ^ 1]) + whole[i + 1 :]:
            path.write_bytes(data)
            assert "damaged" in refusal(path, nxs.simplex_counts, G)
    path.write_bytes(whole.replace(b"checkpoint 1", b"checkpoint 2"))
    assert "upgrade" in refusal(path, nxs.simplex_counts, G)
    path.write_text("source,target\n")
    assert "not a checkpoint" in refusal(path, nxs.simplex_counts, G)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda saved: saved.append(saved[-1]),
        lambda saved: saved.pop(1),
        lambda saved: saved[1].update(ranking=pack(np.zeros(34))),
        lambda saved: saved[1].update(core=35),
        lambda saved: saved[1]["parts"][0].update(roots=pack(np.arange(1, 35))),
        lambda saved: saved[1]["parts"][0].update(method="guess"),
        lambda saved: saved[-1].update(simplices={"2": 0.5}),
    ],
)
def test_nonsense_with_a_right_checksum_never_reaches_a_kernel(spoil, path):
    nxs.simplex_counts(KARATE, checkpoint=path)
    spoil(saved := records(path))
    body = "".join(f"{json.dumps(record)}\n" for record in saved)
    checksum = hashlib.sha256(body.encode()).hexdigest()
    path.write_text(f"nx-simplex checkpoint 1 {len(body):020} {checksum}\n{body}", newline="")
    assert "a record is malformed" in refusal(path, nxs.simplex_counts, KARATE)


def test_unusable_paths(path, tmp_path):
    for checkpoint, error, cause in [
        (tmp_path, nxs.CheckpointError, "plain file"),
        (path / "below", nxs.CheckpointError, "cannot be created"),
        (True, TypeError, "path"),
        ("", ValueError, "empty"),
    ]:
        with pytest.raises(error, match=cause):
            nxs.simplex_counts(KARATE, checkpoint=checkpoint)
        with pytest.raises(error, match=cause):
            nxs.signatures_by(KARATE, "club", checkpoint=checkpoint)


def test_two_runs_cannot_share_a_checkpoint(path):
    def intrude():
        assert "in use" in refusal(path, nxs.simplex_counts, LIGHT)

    with after_tasks(1, intrude):
        nxs.simplex_counts(LIGHT, checkpoint=path)


def test_work_is_saved_while_the_run_goes_on(path, monkeypatch):
    monkeypatch.setattr(executor, "_SAVE_SECONDS", 0)
    saved = []
    with after_tasks(4, lambda: saved.extend(saved_units(path))):
        nxs.simplex_counts(LIGHT, checkpoint=path, n_jobs=1)
    assert 0 < len(saved) < len(LIGHT)


def test_progress_and_refusal(path, tmp_path, capsys):
    nxs.simplex_counts(LIGHT, checkpoint=tmp_path / "light", progress=True)
    assert "100%" in capsys.readouterr().err
    with pytest.raises(nxs.TooExpensiveError):
        nxs.simplex_counts(LIGHT, checkpoint=tmp_path / "hurried", time_limit=1e-9)
    with pytest.raises(nxs.TooExpensiveError):
        nxs.simplex_counts(HOPELESS, checkpoint=path, time_limit=1)


def test_a_costly_root_goes_first_and_alone():
    G = nx.gnm_random_graph(2000, 4000, seed=1)
    G.add_edges_from((0, v) for v in range(1, 2000))
    job, roots = Job(nxs.SimplexGraph(G), 3, True), np.arange(2000, dtype=np.int32)
    assert next(TaskSplitter(job, 0, Part("enumerate", roots[::-1])).ranges(lambda: 4)).roots == [0]
    costs = np.where(roots < 10, 5.0, 0.01)
    splitter, tasks = TaskSplitter(job, 0, Part("share", roots, costs)), []
    for task in splitter.ranges(lambda: 4):
        splitter.finish(task, costs[task.roots].sum())
        tasks.append(task.roots)
    assert np.array_equal(np.concatenate(tasks), roots)
    assert [len(each) for each in tasks[:10]] == [1] * 10
    assert 50 <= max(map(len, tasks)) <= 100
    assert len(tasks[-1]) <= 3


@pytest.mark.parametrize("seed", [3, 8, 9])
def test_a_stored_tuning_takes_the_same_steps(seed, path):
    """With these seeds, one rounding error in the prediction changes the samples."""
    draw = partial(nxs.null_models, KARATE, max_dim=2, seed=seed)
    draw(2, checkpoint=path)
    assert contents(draw(150, checkpoint=path)) == contents(draw(150))


@pytest.mark.parametrize("preserve", [(), ("degrees",), ("degrees", "signature")], ids="+".join)
def test_null_models_keep_their_first_seed_and_can_grow(preserve, path, monkeypatch):
    draw = partial(nxs.null_models, KARATE, preserve=preserve, max_dim=2)
    first = contents(draw(2, checkpoint=path))
    expected = contents(draw(150, seed=records(path)[1]["entropy"]))
    assert contents(draw(150, checkpoint=path)) == expected
    monkeypatch.setattr(sampler, "run_segments", None)
    monkeypatch.setattr("nx_simplex.generators.null_models.uniform.draw.uniform_graph", None)
    assert contents(draw(150, checkpoint=path)) == expected
    assert contents(draw(2, checkpoint=path)) == first


@pytest.mark.parametrize("tasks", [1, 30, 85, 150, -3])
def test_chains_resume_from_any_phase(tasks, path, monkeypatch):
    draw = partial(nxs.null_models, KARATE, 8, max_dim=2, seed=1, n_jobs=1)
    run_segments, done, stop = sampler.run_segments, [], None

    def run_until_stopped(*given):
        if len(done) == stop:
            raise KeyboardInterrupt
        done.append(given[1].warming)
        return run_segments(*given)

    monkeypatch.setattr(sampler, "run_segments", run_until_stopped)
    monkeypatch.setattr(sampler, "_TASK_SECONDS", 0)
    expected, whole = contents(draw()), len(done)
    stop = min(tasks, done.index(False) + 5) if tasks > 0 else whole + tasks
    done.clear()
    with pytest.raises(KeyboardInterrupt):
        draw(checkpoint=path)
    stop = None
    assert contents(draw(checkpoint=path)) == expected
    assert len(done) < whole + 4  # Only the round that was interrupted is run again.


def test_samples_of_a_run_that_was_cut_short_are_not_saved(path):
    draw = partial(nxs.null_models, KARATE, 3, max_dim=2, seed=1)
    with pytest.raises(nxs.NotConvergedError):
        draw(time_limit=1e-6, checkpoint=path)
    assert contents(draw(checkpoint=path)) == contents(draw())


def test_each_group_resumes_from_its_own_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    nxs.write_graph(KARATE, "g.graphml")
    expected = nxs.signatures_by(KARATE, "club")
    for is_new in True, False:
        with units_counted() as units:
            assert nxs.signatures_by(KARATE, "club", checkpoint="call.ckpt") == expected
            assert (
                main(["signature", "g.graphml", "--by=club", "--json", "--checkpoint=c.ckpt"]) == 0
            )
        assert json.loads(capsys.readouterr().out) == {k: s.to_dict() for k, s in expected.items()}
        assert len(units) == (2 * len(KARATE) if is_new else 0)
    assert len(list(tmp_path.glob("*.ckpt"))) == 4


def test_the_report_saves_the_graph_and_each_control(tmp_path, monkeypatch, capsys):
    pytest.importorskip("matplotlib")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("nx_simplex.cli._command_report.page", lambda *_: "")
    # Without weights, whose thresholds would each have a checkpoint too.
    nxs.write_graph(nxs.SimplexGraph(nxs.datasets.celegans(), weight=False), "worm.npz")
    command = ["report", "worm.npz", "-k", "2", "--checkpoint", "run.ckpt", "-o"]
    assert main([*command, "out.html"]) == 1
    assert "needs --seed" in capsys.readouterr().err
    assert main([*command, "run.ckpt", "--seed", "1"]) == 1
    assert "is the checkpoint" in capsys.readouterr().err
    assert main([*command, "out.html", "--seed", "1"]) == 0
    # The two with only the density have so few simplices that drawing them may count them too.
    assert 5 <= len(list(tmp_path.glob("run*.ckpt"))) <= 7


def test_null_models_killed_while_writing_its_folder_resumes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command = ["null-models", "-k", "2", "--preserve", "none", "-o", "out", "--format", "csv"]
    assert main([*command, "--checkpoint", "run"]) == 0
    assert main([*command, "--checkpoint", "run"]) == 1
    written = {file: file.read_bytes() for file in Path("out").iterdir()}
    os.remove("out/diagnostics.json")
    os.remove("out/null_001.csv")
    assert main([*command, "--checkpoint", "another"]) == 1
    assert main([*command, "--checkpoint", "run"]) == 0
    assert {file: file.read_bytes() for file in Path("out").iterdir()} == written
