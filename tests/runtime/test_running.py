"""Threads, forks, Ctrl-C, progress and the command line."""

import json
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp
from support import random_matrix

import nx_simplex as nxs
from nx_simplex._runtime.threads import run_threads
from nx_simplex.cli import main

MATRIX = random_matrix(200, 0.4, 0.2, 1)
HOPELESS = random_matrix(120, 0.9, 0.7, 1)


def test_results_do_not_depend_on_the_threads():
    assert len({nxs.simplex_signature(MATRIX, n_jobs=n) for n in (1, 2, 7, -1)}) == 1


def test_calls_from_several_threads():
    graph = nxs.SimplexGraph(MATRIX)
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(nxs.simplex_signature, [graph] * 8)) == {nxs.simplex_signature(MATRIX)}


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.posix
def test_a_call_after_a_fork():
    before = nxs.simplex_signature(MATRIX)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(nxs.simplex_signature, [MATRIX]).get(60) == before


@pytest.mark.parametrize(
    "call",
    [
        lambda: nxs.simplex_signature(HOPELESS, time_limit=None),
        lambda: nxs.simplex_counts(HOPELESS, max_dim=7, time_limit=None),
        lambda: nxs.estimate_signature(HOPELESS, rtol=1e-9, time_limit=None, counting=False),
        lambda: next(nxs.simplices(HOPELESS, 36)),
        lambda: next(nxs.simplices(HOPELESS, 6, maximal=True)),
        lambda: nxs.betti_numbers(random_matrix(250, 0.5, 0.2, 1), time_limit=None),
        lambda: nxs.betti_bounds(random_matrix(250, 0.5, 0.2, 1)),
        lambda: nxs.neighborhood_table(HOPELESS, max_dim=8, n_jobs=2, time_limit=None),
    ],
)
def test_ctrl_c_stops_endless_work_and_its_threads(call):
    timer = threading.Timer(0.4, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        timer.cancel()
    assert "nx-simplex" not in [thread.name for thread in threading.enumerate()]


@pytest.mark.parametrize("moment", ["starting", "waiting"])
def test_ctrl_c_waits_for_a_thread_that_is_slow_to_stop(moment, monkeypatch):
    start, caller, ended = threading.Thread.start, threading.current_thread(), []

    def start_and_interrupt(thread):
        start(thread)
        raise KeyboardInterrupt

    def kernel(worker):
        if threading.current_thread() is caller:
            for _ in worker:
                time.sleep(0.01)
            return
        if moment == "waiting":
            time.sleep(0.3)
            signal.raise_signal(signal.SIGINT)
        time.sleep(0.3)
        ended.append(True)

    if moment == "starting":
        monkeypatch.setattr(threading.Thread, "start", start_and_interrupt)
    with pytest.raises(KeyboardInterrupt):
        run_threads(kernel, 4, 2)
    assert ended == [True]


def test_progress_goes_to_standard_error_only_when_asked(capsys):
    nxs.simplex_counts(MATRIX)
    assert capsys.readouterr() == ("", "")
    nxs.simplex_counts(MATRIX, progress=True)
    out, err = capsys.readouterr()
    assert not out
    assert "100%" in err


def test_an_unknown_instruction_set_is_refused(monkeypatch):
    monkeypatch.setenv("NX_SIMPLEX_ISA", "mmx")
    with pytest.raises(ValueError, match="portable"):
        nxs.simplex_counts(MATRIX)


def test_the_command_prints_celegans(tmp_path):
    command = [sys.executable, "-m", "nx_simplex", "signature"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True, cwd=tmp_path)
    lines = [line.split() for line in printed.stdout.splitlines()]
    assert lines[0] == ["d", "simplices", "almost-simplices", "p", "p-hat"]
    assert lines[3] == ["2", "4,320", "83,807", "0.154641", "0.126354"]


@pytest.mark.parametrize(
    ("settings", "name"),
    [({"PYTHONIOENCODING": "ascii"}, "gro\\xdf"), ({"LC_ALL": "C", "PYTHONUTF8": "0"}, "groß")],
)
def test_output_is_utf_8_in_any_locale_or_else_spelled_out(settings, name, tmp_path):
    (tmp_path / "edges.csv").write_text("pre,post\na,b\n")
    (tmp_path / "cells.csv").write_text("id,kind\na,groß\nb,groß\n", encoding="utf-8")
    command = "-m nx_simplex signature edges.csv --nodes cells.csv --by kind"
    printed = subprocess.check_output(
        [sys.executable, *command.split()], cwd=tmp_path, env=os.environ | settings
    )
    assert printed.decode().splitlines()[0] == f"kind = {name}"


def test_json_of_a_file(tmp_path, capsys):
    sp.save_npz(tmp_path / "g.npz", sp.csr_array(MATRIX))
    assert main(["signature", str(tmp_path / "g.npz"), "--json", "--max-dim", "3"]) == 0
    assert json.loads(capsys.readouterr().out) == nxs.simplex_signature(MATRIX, max_dim=3).to_dict()


def test_a_missing_file_is_one_line(tmp_path, capsys):
    assert main(["signature", str(tmp_path / "absent.csv")]) == 1
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert "absent.csv" in err


@pytest.mark.filterwarnings("default:.*estimating instead")
def test_the_command_falls_back_to_a_marked_estimate(tmp_path, capsys):
    np.save(tmp_path / "g.npy", HOPELESS)
    command = ["signature", str(tmp_path / "g.npy"), "--json", "--time-limit", "0.5"]
    assert main(command) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["exact"] is False
    assert "estimating instead" in err
    assert main([*command, "--exact"]) == 1
    assert re.search(r"years.*Use --max-dim \d, or a longer --time-limit$", capsys.readouterr().err)
