import os
import signal
from collections import Counter

import networkx as nx
import pytest
from support import NO_DATA

import nx_simplex as nxs
from nx_simplex._runtime import instruction_sets

MAY_SKIP = "this processor has no"
os.environ["MPLBACKEND"] = "agg"  # On a desktop, each figure would make a window.


def fail_if_skipped(report):
    """In CI a missing peer, or a file missing from the folder of real graphs, is a failure."""
    if os.environ.get("CI") == "true" and report.skipped and not hasattr(report, "wasxfail"):
        *_, reason = report.longrepr
        if MAY_SKIP not in reason and NO_DATA not in reason:
            report.outcome, report.longrepr = "failed", f"CI allows no skip. {reason}"
    return report


def pytest_collection_modifyitems(items):
    if os.name != "posix":
        items[:] = [item for item in items if not item.get_closest_marker("posix")]


def pytest_terminal_summary(terminalreporter):
    skipped = terminalreporter.stats.get("skipped", [])
    left_out = Counter(r.nodeid.partition("::")[0] for r in skipped if NO_DATA in r.longreprtext)
    if left_out:
        terminalreporter.section(f"left out, as {NO_DATA}")
        for path, count in sorted(left_out.items()):
            terminalreporter.line(f"{path}: {count} tests")


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return fail_if_skipped((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return fail_if_skipped((yield))


@pytest.fixture(autouse=True, scope="session")
def restore_ctrl_c():
    """A shell's background jobs ignore SIGINT, and the tests that send it would never end."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.fixture(autouse=True)
def restore_backend_priority():
    """In NetworkX 3.4, leaving ``with nx.config(...)`` does not."""
    before = list(nx.config.backend_priority.algos)
    yield
    nx.config.backend_priority.algos = before


@pytest.fixture(params=["portable", "neon", "avx2", "avx512"])
def instruction_set(request, monkeypatch):
    if request.param not in instruction_sets.SUPPORTED:
        pytest.skip(f"{MAY_SKIP} {request.param}")
    monkeypatch.setenv(instruction_sets.VARIABLE, request.param)
    return request.param


@pytest.fixture(params=["simplex", "networkx"])
def backend(request):
    return request.param


@pytest.fixture
def celegans():
    return nxs.datasets.celegans()
