"""However a command ends, it prints no traceback and leaves no temporary file."""

import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from support.tasks import HOPELESS

from nx_simplex.cli import _command_signature, main

COMMAND = [sys.executable, "-m", "nx_simplex"]
HUGE = str(10**30)
STOPPED = {signal.SIGINT: "interrupted", signal.SIGTERM: "terminated"}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("number", STOPPED)
@pytest.mark.posix
def test_a_signal_during_the_work(number, tmp_path):
    np.save("g.npy", HOPELESS)
    arguments = "signature g.npy --time-limit inf --jobs 1 --plot out.png --checkpoint run"
    with subprocess.Popen([*COMMAND, *arguments.split()], stderr=subprocess.PIPE, text=True) as run:
        while not os.path.exists("run") and run.poll() is None:
            time.sleep(0.01)
        drafts = list(tmp_path.glob(".out.png.*"))
        run.send_signal(number)
        run.send_signal(number)
        assert run.communicate()[1].endswith(f"\nnx-simplex: error: {STOPPED[number]}\n")
    assert (run.returncode, len(drafts)) == (128 + number, 1)
    assert sorted(os.listdir()) == ["g.npy", "run"]


@pytest.mark.parametrize("number", STOPPED)
def test_a_signal_during_the_imports(number):
    program = f"""
import runpy, signal, sys
def hook(event, details):
    if event == "import" and details[0] in ("networkx", "numpy"):
        signal.raise_signal({int(number)})
sys.addaudithook(hook)
runpy.run_module("nx_simplex", run_name="__main__")
"""
    command = [sys.executable, "-c", program, "signature"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 128 + number
    assert run.stderr == f"nx-simplex: error: {STOPPED[number]}\n"


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("signature >&-", 1, "standard output: Bad file descriptor"),
        ("signature >/dev/full", 1, "standard output: No space left on device"),
        ("signature absent.csv 2>&-", 1, None),
    ],
)
@pytest.mark.posix
def test_a_stream_that_cannot_be_written(line, status, message, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    run = subprocess.run(["sh", "-c", f'"$@" {line}', "sh", *COMMAND], capture_output=True)
    expected = "" if message is None else f"nx-simplex: error: {message}\n"
    assert (run.returncode, run.stdout, run.stderr.decode()) == (status, b"", expected)


@pytest.mark.parametrize("argument", ["signature", "--help"])
def test_a_reader_that_went_away(argument, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*COMMAND, argument], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("signature --max-dim -1", "--max-dim must be at least 0"),
        ("signature --jobs 0", "--jobs must not be 0"),
        (f"signature --jobs -{HUGE}", "--jobs must be at least"),
        ("signature --time-limit nan", "--time-limit must be positive"),
        ("signature --checkpoint=", "--checkpoint must be the path"),
        (f"report -o out.html -k {HUGE}", "-k must be at most"),
        ("report -o out.html --ladder-time -1", "--ladder-time must be 0 or positive"),
        ("report -o out.html --seed -1", "--seed must be at least 0"),
        (f"null-models -o out -k {HUGE}", "-k must be at most"),
        ("null-models -o out -k 1 --seed -1", "--seed must be at least 0"),
        ("null-models -o out -k 1 --sweeps 1e30", "--sweeps must be at most"),
        ("null-models -o out -k 1 --sweeps -1", "--sweeps must be positive"),
        ("generate 2=0.3 -o g.npz --rtol 1e300", "--rtol must be below 1"),
        ("generate 2=0.3 -o g.npz --max-nodes -1", "--max-nodes must be at least"),
        ("generate 2=0.123 -o g.npz --max-nodes 5", "5 are allowed. Raise --max-nodes"),
        ("generate 1=0.4 2=0.3 -o g.npz --max-nodes 99", "or use --free 1"),
        ("generate 2=0.3 -o g.npz --time-limit 1e-300", "Use a longer --time-limit"),
    ],
)
def test_a_wrong_number_is_named_by_its_flag(line, message, capsys):
    assert main(line.split()) == 1
    (printed,) = capsys.readouterr().err.splitlines()
    assert message in printed


@pytest.mark.parametrize("flag", ["--jobs", "--max-dim", "--seed", "--time-limit"])
def test_a_huge_number_can_be_harmless(flag, capsys):
    assert main(["signature", flag, HUGE]) == 0
    assert "4,320" in capsys.readouterr().out


def test_an_unforeseen_error_is_one_line(monkeypatch, capsys):
    monkeypatch.setattr(_command_signature, "load_graphs", lambda options: {}["key"])
    assert main(["signature"]) == 1
    assert capsys.readouterr().err.startswith("nx-simplex: error: unexpected KeyError: 'key'")


@pytest.mark.slow
@pytest.mark.filterwarnings("default:null models", "ignore:exact counting")
def test_a_report_that_runs_out_of_time_has_no_controls(tmp_path, capsys):
    assert main(["report", "-o", "out.html", "-k", "1000", "--time-limit", "0.05"]) == 0
    assert "'reciprocity' are left out: the time ran out" in capsys.readouterr().err
    page = (tmp_path / "out.html").read_text("utf-8")
    assert "reciprocity: LEFT OUT, as the time ran out" in page
    assert "There is no finding yet" in page
