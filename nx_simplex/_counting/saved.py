"""A count in a checkpoint: its plan, and the sums over the roots that are finished.

A root's sums depend on the ranking, the core and the method, so the plan is saved whole and is
never made again. A later plan replaces an earlier one, with everything counted under it.
"""

import math
import operator
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import get_args

import numpy as np

from nx_simplex._counting.plan import FIRST_HEAVY_RATIO, Plan
from nx_simplex._counting.splitter import RootRange
from nx_simplex._counting.work import Job, Method, Part, Roots, Tally
from nx_simplex._runtime.checkpoint import Checkpoint
from nx_simplex._runtime.records import Record, pack, unpack, unpack_indices

_SUMS = ("simplices", "cofaces", "almost")
# A name of its own, so that the first release refuses such a plan instead of misreading its sums.
_PLAN_BY_ROOT = "plan with the top dimension by root"


def save_plan(checkpoint: Checkpoint, plan: Plan) -> None:
    job = plan.job
    record = {
        "record": _PLAN_BY_ROOT if job.top_by_root else "plan",
        "ranking": pack(job.rank().order if job.order is None else job.order),
        "core": int(job.core),
        "provisional": job.heavy_ratio < math.inf,
        "parts": [
            {
                "method": method,
                "roots": pack(roots),
                "seconds": None if costs is None else pack(costs, "<f8"),
            }
            for method, roots, costs in plan.parts
        ],
    }
    checkpoint.append([record])


def save_finished(checkpoint: Checkpoint, finished: Iterable[tuple[RootRange, Tally]]) -> None:
    roots: dict[int, list[Roots]] = {}
    total = Tally()
    for task, tally in finished:
        roots.setdefault(task.part, []).append(task.roots)
        total.add(tally)
    by_part = {part: pack(np.sort(np.concatenate(each))) for part, each in roots.items()}
    sums = {name: dict(getattr(total, name)) for name in _SUMS}
    checkpoint.append([{"record": "finished", "roots": by_part, **sums}])


def load(checkpoint: Checkpoint, job: Job) -> tuple[Plan, Tally] | None:
    """What is left of the saved plan, and the sums so far. None if no plan was saved."""
    n, plan, tally = len(job.graph), None, Tally()
    with checkpoint.reading() as records:
        for record in records:
            if record["record"] in ("plan", _PLAN_BY_ROOT):
                plan, tally = _plan(record, job), Tally()
                is_left = np.zeros((len(plan.parts), n), bool)
                for row, part in zip(is_left, plan.parts, strict=True):
                    row[part.roots] = True
                continue
            if plan is None or record["record"] != "finished":
                raise ValueError("a record is out of place")
            for index, text in record["roots"].items():
                roots = unpack_indices(text, n, n)
                if not is_left[int(index), roots].all():
                    raise ValueError("a root is finished twice, or is not in the plan")
                is_left[int(index), roots] = False
            tally.add(Tally(**{name: _sums(record[name]) for name in _SUMS}))
    if plan is None:
        return None
    parts = []
    for row, (method, roots, costs) in zip(is_left, plan.parts, strict=True):
        left = row[roots]
        parts.append(Part(method, roots[left], None if costs is None else costs[left]))
    seconds = sum(float(part.costs.sum()) for part in parts if part.costs is not None)
    return Plan(plan.job, parts, seconds), tally


def _plan(record: Record, job: Job) -> Plan:
    """Checked, since the kernels trust what they are given."""
    n, core = len(job.graph), operator.index(record["core"])
    ranking = _distinct(record["ranking"], n)
    if len(ranking) != n or not 0 <= core <= n:
        raise ValueError("the ranking does not fit the graph")
    parts = []
    for part in record["parts"]:
        method, roots = part["method"], _distinct(part["roots"], n)
        costs = None if part["seconds"] is None else unpack(part["seconds"], n, "<f8")
        if method not in get_args(Method) or (method != "enumerate" and (roots >= core).any()):
            raise ValueError("a part does not fit its method")
        if costs is not None and (len(costs) != len(roots) or not np.isfinite(costs).all()):
            raise ValueError("the costs do not fit the roots")
        parts.append(Part(method, roots, costs))
    heavy_ratio = FIRST_HEAVY_RATIO if record["provisional"] else math.inf
    top_by_root = record["record"] == _PLAN_BY_ROOT
    if top_by_root and not job.almost:
        raise ValueError("the plan does not fit the work")
    job = replace(job, order=ranking, core=core, heavy_ratio=heavy_ratio, top_by_root=top_by_root)
    return Plan(job, parts)


def _distinct(text: str, n: int) -> Roots:
    vertices = unpack_indices(text, n, n)
    if np.bincount(vertices).max(initial=0) > 1:
        raise ValueError("a vertex is listed twice")
    return vertices


def _sums(by_dimension: Record) -> Counter[int]:
    return Counter({int(d): operator.index(total) for d, total in by_dimension.items()})
