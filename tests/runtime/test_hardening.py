"""Running out of memory raises MemoryError: it never aborts, hangs or gives a wrong result."""

import json
import os
import platform
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import nx_simplex as nxs
from nx_simplex._runtime import threads as _threads

SCRIPT = Path(__file__).with_name("scarce_memory.py")
# Each sweep must reach from too little to enough.
BOTH = frozenset(["MemoryError", "done"])


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    if platform.libc_ver()[0] != "glibc" or not shutil.which("c++"):
        pytest.skip("needs Linux with glibc, and a compiler")
    folder = tmp_path_factory.mktemp("scarce")
    library, source = folder / "scarce_memory.so", SCRIPT.with_suffix(".cpp")
    subprocess.run(["c++", "-shared", "-fPIC", "-o", library, source, "-ldl"], check=True)

    def outcomes(mode, steps=1):
        settings = {"SCARCE_MEMORY_LIBRARY": str(library), "OPENBLAS_NUM_THREADS": "1"}
        # Preloading brings in libstdc++ early, which hides how it allocates for each thread.
        if mode == "allocations":
            settings["LD_PRELOAD"] = str(library)
        else:  # so that malloc holds little in reserve
            settings |= {"MALLOC_TOP_PAD_": "0"}
        command = [sys.executable, SCRIPT, mode, str(steps)]
        done = subprocess.run(
            command, env=os.environ | settings, stdout=subprocess.PIPE, check=True
        )
        return {task: set(found) for task, found in json.loads(done.stdout).items()}

    return outcomes


@pytest.mark.slow
@pytest.mark.posix
def test_under_a_cap_on_address_space(outcomes):
    found = {task: seen - {"Python or NumPy failed"} for task, seen in outcomes("caps", 2).items()}
    assert found == dict.fromkeys(found, BOTH)


@pytest.mark.slow
@pytest.mark.posix
def test_when_a_cpp_allocation_fails(outcomes):
    found = outcomes("allocations", 6)
    # These two allocate through NumPy alone, which the cap on address space tests.
    assert found == dict.fromkeys(found, BOTH) | {"conversion": {"done"}, "reading": {"done"}}


@pytest.mark.posix
def test_in_a_thread_that_has_no_memory_left(outcomes):
    assert outcomes("thread") == {"thread": {"MemoryError"}}


@pytest.mark.parametrize("lacking", ["threads", "memory"])
def test_work_goes_on_when_no_thread_can_start(celegans, monkeypatch, lacking):
    expected, starts = nxs.simplex_signature(celegans, n_jobs=1), []

    def refuse(thread):
        starts.append(thread)
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    monkeypatch.setattr(_threads, "_WORTH_A_THREAD", 0)
    if lacking == "memory":
        monkeypatch.setattr(_threads, "_BYTES_TO_START", 1 << 62)
    assert nxs.simplex_signature(celegans, n_jobs=4) == expected
    assert bool(starts) == (lacking == "threads")
