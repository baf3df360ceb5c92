"""Graphs and hooks for the tests of clusters and checkpoints."""

import json
from contextlib import contextmanager

import networkx as nx
import pytest
import scipy.sparse as sp

import nx_simplex as nxs
from nx_simplex._counting import runner
from nx_simplex._counting.splitter import TaskSplitter
from nx_simplex._runtime.deadline import Deadline
from nx_simplex._runtime.executor import Executor
from support import random_matrix

HOPELESS = random_matrix(120, 0.9, 0.7, 1)
LIGHT = nxs.SimplexGraph(random_matrix(300, 0.1, 0.2, 1))
KARATE = nx.karate_club_graph()


def _with_a_clique():
    matrix = sp.lil_array(random_matrix(1000, 0.02, 0.2, 3))
    matrix[:12, :12] = True
    return nxs.SimplexGraph(matrix)


HEAVY = _with_a_clique()  # Its plan has all three methods.


def records(path):
    """The saved records, read as docs/dev/checkpoints.md says."""
    head, _, body = path.read_bytes().partition(b"\n")
    return [json.loads(line) for line in body[: int(head.split()[3])].splitlines()]


def contents(models):
    return [list(G.edges) for G in models], models.diagnostics.to_dict()


@contextmanager
def after_tasks(count, action, method=None):
    """Call `action` once, as the count-th task, or the count-th of `method`, comes in."""
    finish, seen = TaskSplitter.finish, []

    def hooked(self, task, seconds):
        finish(self, task, seconds)
        if method in (None, task.method):
            seen.append(task)
            if len(seen) == count:
                action()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TaskSplitter, "finish", hooked)
        yield
    assert len(seen) >= count


def interrupt():
    raise KeyboardInterrupt


def count_in_part(graph, path, method="enumerate", **options):
    with after_tasks(3, interrupt, method), pytest.raises(KeyboardInterrupt):
        nxs.simplex_signature(graph, checkpoint=path, **options)


@contextmanager
def units_counted():
    """The (method, root) of each unit that this process counts."""
    work, units = runner.work, []

    def spy(job, method, roots, *rest):
        units.extend((method, root) for root in roots.tolist())
        return work(job, method, roots, *rest)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(runner, "work", spy)
        yield units


def look_up(shared, task, worker):
    return shared[task]


def run_until_cancelled(shared, task, worker):
    while True:
        worker.poll()


def check_rounds(threads, client):
    """The workers of a cluster must be able to import this module."""
    shared, results = list(range(0, 5000, 5)), {}
    with Executor(shared, threads, client) as executor:
        executor.run(look_up, [1, 2, 3], results.__setitem__)
        with pytest.raises(nxs.TooExpensiveError):
            executor.run(run_until_cancelled, range(9), print, Deadline(0.2).check)
        for tasks in [], [999], iter(range(4, 20)):
            executor.run(look_up, tasks, results.__setitem__)
    assert results == {i: 5 * i for i in [*range(1, 20), 999]}
