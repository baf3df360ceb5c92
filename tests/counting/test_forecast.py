"""When a running count is stopped, on a clock that only the tests move."""

from types import SimpleNamespace

import pytest
from support import random_matrix

import nx_simplex as nxs
from nx_simplex._counting import forecast
from nx_simplex._runtime import deadline
from nx_simplex._runtime import threads as _threads
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex.graph import _simplex_graph as graph

STEP = 1 / 32


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    for module in forecast, deadline:
        monkeypatch.setattr(module, "time", SimpleNamespace(perf_counter=lambda: clock.now))
    return clock


def follow(clock, seconds, limit, stalls=()):
    """Report steady work of `seconds`, which stands still for a minute before each of `stalls`."""
    watcher, steps = (
        forecast.Forecast(deadline.Deadline(limit), ProgressBar("", False)),
        round(seconds / STEP),
    )
    for step in range(steps):
        clock.now += STEP + 60 * (step in stalls)
        watcher.report((step + 1) / steps, is_reliable=True)


@pytest.mark.parametrize("stall", [0, 10, 100])
def test_a_stall_is_not_taken_for_the_speed(clock, stall):
    follow(clock, 100, limit=200, stalls=[stall])
    assert clock.now == 160


@pytest.mark.parametrize("stalls", [[], [0]])
def test_slow_work_is_stopped_after_the_warm_up(clock, stalls):
    with pytest.raises(nxs.TooExpensiveError) as slow:
        follow(clock, 10_000, limit=3600, stalls=stalls)
    assert slow.value.predicted_seconds == pytest.approx(10_000, rel=0.15)
    assert clock.now < 3 + 60 * len(stalls)


def test_a_narrow_miss_runs_until_the_deadline_and_no_longer(clock):
    with pytest.raises(nxs.TooExpensiveError, match="slightly more than the time limit of 100 s"):
        follow(clock, 100.2, limit=100)
    assert 98 < clock.now <= 100


def test_stalls_count_towards_the_limit(clock):
    with pytest.raises(nxs.TooExpensiveError):
        follow(clock, 10, limit=100, stalls=[1, 2, 3])


@pytest.mark.full_speed
def test_slow_ranking_of_a_large_graph_is_not_taken_for_the_speed(clock, monkeypatch):
    matrix, rank = random_matrix(3000, 0.03, 0.1, 1), graph.RankedGraph
    expected = nxs.simplex_signature(matrix)

    def rank_slowly(*arguments):
        clock.now += 0.9
        return rank(*arguments)

    monkeypatch.setattr(graph, "RankedGraph", rank_slowly)
    monkeypatch.setattr(_threads, "_WATCH_SECONDS", 0)
    assert nxs.simplex_signature(matrix, time_limit=1, n_jobs=1) == expected
    assert clock.now == 0.9


def test_a_heavy_first_unit_is_not_taken_for_the_speed(clock):
    watcher = forecast.Forecast(deadline.Deadline(100), ProgressBar("", False))
    for _ in range(round(5 / STEP)):
        clock.now += STEP
        watcher.report(0.0)
    for step in range(1, 1001):
        clock.now += STEP
        watcher.report(step / 1000, is_reliable=True)
    assert clock.now == 5 + 1000 * STEP
