"""Graphs and hooks for the tests of clusters and checkpoints."""

import json
from contextlib import contextmanager

import networkx as nx
import pytest
import scipy.sparse as sp
from support import random_matrix

import nx_simplex as nxs
from nx_simplex._counting import in_tasks
from nx_simplex._counting.stretches import Cutter

HOPELESS = random_matrix(120, 0.9, 0.7, 1)
LIGHT = nxs.SimplexGraph(random_matrix(300, 0.1, 0.2, 1))
KARATE = nx.karate_club_graph()


def _with_a_clique():
    matrix = sp.lil_array(random_matrix(1000, 0.02, 0.2, 3))
    matrix[:12, :12] = True
    return nxs.SimplexGraph(matrix)


HEAVY = _with_a_clique()  # Its plan has all three methods.


def records(path):
    """The saved records, read as docs/cluster.md says."""
    head, _, body = path.read_bytes().partition(b"\n")
    return [json.loads(line) for line in body[: int(head.split()[3])].splitlines()]


def contents(models):
    return [list(G.edges) for G in models], models.diagnostics.to_dict()


@contextmanager
def after_stretches(count, action, method=None):
    """Call `action` once, as the count-th stretch, or the count-th of `method`, comes in."""
    finish, seen = Cutter.finish, []

    def hooked(self, stretch, seconds):
        finish(self, stretch, seconds)
        if method in (None, stretch.method):
            seen.append(stretch)
            if len(seen) == count:
                action()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Cutter, "finish", hooked)
        yield
    assert len(seen) >= count


def interrupt():
    raise KeyboardInterrupt


def count_in_part(graph, path, method="enumerate", **options):
    with after_stretches(3, interrupt, method), pytest.raises(KeyboardInterrupt):
        nxs.simplex_signature(graph, checkpoint=path, **options)


@contextmanager
def units_counted():
    """The (method, root) of each unit that a task in this process counts."""
    work, units = in_tasks.work, []

    def spy(job, method, roots, *rest):
        units.extend((method, root) for root in roots.tolist())
        return work(job, method, roots, *rest)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(in_tasks, "work", spy)
        yield units
