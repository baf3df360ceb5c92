"""Null models in a checkpoint. docs/cluster.md has the records.

Until sampling begins, the whole run is saved now and then. After that each segment is saved, and a
resumed run takes it from the file in place of computing it. So it makes the same decisions.
"""

from __future__ import annotations

import math
import operator
import time
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from nx_simplex._runtime.checkpoint import Checkpoint
from nx_simplex._runtime.records import Record, pack, unpack, unpack_indices
from nx_simplex.generators._null_models.kernels import Floats, State, Sums
from nx_simplex.generators._null_models.problem import Problem
from nx_simplex.generators._null_models.run import ChainRun, Phase, Run
from nx_simplex.generators._null_models.segments import Segment
from nx_simplex.generators._null_models.tuning import Tuning
from nx_simplex.graph._edges import Edges

_SAVE_SECONDS = 2.0
# A large run is saved less often, so that saving takes about this share of the time.
_SAVING_SHARE = 0.05


class Store:
    """Without a checkpoint it keeps nothing.

    `options` are those that a checkpoint of release 0.1.0 does not record. What later runs added to
    such a file with other values is passed over.
    """

    def __init__(
        self, checkpoint: Checkpoint | None, problem: Problem, entropy: int, options: Record
    ) -> None:
        self._checkpoint, self._problem, self._options = checkpoint, problem, options
        self.entropy = entropy
        self.run: Run | None = None
        # By number: direct samples, and the samples of release 0.1.0 with their records.
        self.graphs: dict[int, Edges] = {}
        self.released: dict[int, tuple[Edges, Record]] = {}
        # By seed. They stay packed until they are needed.
        self._segments: dict[int, Record] = {}
        self._unsaved: list[Record] = []
        self._unsaved_run: Run | None = None
        self._next_save = time.monotonic() + _SAVE_SECONDS
        if checkpoint is not None:
            self._load(checkpoint)

    def _load(self, checkpoint: Checkpoint) -> None:
        with checkpoint.reading() as records:
            if (first := next(records, None)) is not None:
                self.entropy = operator.index(first["entropy"])
            run = None
            for record in records:
                kind = record["record"]
                if kind == "sample":
                    edges = _released_edges(record, self._problem)
                    self.released[operator.index(record["number"])] = edges, record
                elif kind == "graph":
                    self.graphs[operator.index(record["number"])] = self._edges(record["edges"])
                elif kind not in ("run", "segment"):
                    raise ValueError("a record is of an unknown kind")
                elif record["options"] == self._options:
                    if kind == "run":
                        run = record
                    else:
                        self._segments[operator.index(record["seed"])] = record
            self.run = None if run is None else self._run(run)
        if first is None:
            checkpoint.append([{"record": "chains", "entropy": self.entropy}])

    def keep_run(self, run: Run) -> None:
        """Between two rounds, before any sample is drawn."""
        if self._checkpoint is None:
            return
        chains = [replace(chain, trace=list(chain.trace)) for chain in run.chains]
        self._unsaved_run = replace(run, chains=chains)
        if run.phase == "sampling" or time.monotonic() >= self._next_save:
            self.save()

    def keep_segment(self, seed: int, segment: Segment) -> None:
        if self._checkpoint is not None:
            fields = {"end": segment.end, "trace": segment.trace, "sums": segment.sums}
            self._unsaved.append(self._record("segment", fields) | {"seed": seed})

    def keep_graph(self, number: int, edges: Edges) -> None:
        self.graphs[number] = edges
        if self._checkpoint is not None:
            self._unsaved.append({"record": "graph", "number": number, "edges": _plain(edges)})

    def save(self, _: object = None) -> None:
        started = time.monotonic()
        records, run, self._unsaved, self._unsaved_run = self._unsaved, self._unsaved_run, [], None
        if run is not None:
            left_out = "last_sums", "is_cut", "samples"
            fields = {k: v for k, v in vars(run).items() if k not in left_out}
            records.append(self._record("run", fields))
        if self._checkpoint is not None and records:
            self._checkpoint.append(records)
        ended = time.monotonic()
        self._next_save = ended + max(_SAVE_SECONDS, (ended - started) / _SAVING_SHARE)

    def segment(self, seed: int) -> Segment | None:
        if self._checkpoint is None or seed not in self._segments:
            return None
        with self._checkpoint.reading():
            record = self._segments.pop(seed)
            end = self._state(record["end"])
            return Segment(end, end, _array(record["trace"]), _sums(record["sums"]))

    def _record(self, kind: str, fields: Record) -> Record:
        return {"record": kind, "options": self._options, **_plain(fields)}

    def _run(self, record: Record) -> Run:
        if record["phase"] not in get_args(Phase) or not record["chains"]:
            raise ValueError("a run has no phase, or no chains")
        tuning: dict[str, Any] = {name: _floats(value) for name, value in record["tuning"].items()}
        names = "rounds", "steps", "interval", "spacing"
        rounds, steps, interval, spacing = (operator.index(record[name]) for name in names)
        chains = [
            ChainRun(
                self._state(chain["state"]),
                chain["inside"] and self._state(chain["inside"]),
                bool(chain["is_far"]),
                operator.index(chain["search_steps"]),
                [_array(piece) for piece in chain["trace"]],
                chain["sums"] and _sums(chain["sums"]),
            )
            for chain in record["chains"]
        ]
        errors = _floats(record["corrected_errors"])
        return Run(
            chains, Tuning(**tuning), record["phase"], rounds, steps, interval, spacing, errors
        )

    def _state(self, record: Record) -> State:
        counts = record["counts"] and tuple(map(operator.index, record["counts"]))
        if counts is not None and len(counts) != 2 * self._problem.top - 1:
            raise ValueError("the counts do not fit the problem")
        return State(self._edges(record["edges"]), counts)

    def _edges(self, record: Record) -> Edges:
        n, arcs = self._problem.n, 2 * self._problem.m
        rows = unpack(record["indptr"], n + 1, "<i8"), unpack_indices(record["indices"], arcs, n)
        return _checked(Edges.from_rows(*rows), self._problem)


def _released_edges(record: Record, problem: Problem) -> Edges:
    ends = (unpack_indices(record[end], problem.m, problem.n) for end in ("sources", "targets"))
    edges = Edges.from_pairs(problem.n, *ends)
    return _checked(edges if problem.directed else edges.symmetrised(), problem)


def _checked(edges: Edges, problem: Problem) -> Edges:
    """The kernels trust the graphs that they are given."""
    arcs = problem.m * (1 if problem.directed else 2)
    if (edges.n, len(edges.indices)) != (problem.n, arcs) or not (
        problem.directed or len(edges.symmetrised().indices) == arcs
    ):
        raise ValueError("a graph does not fit the observed one")
    return edges


def _plain(value: Any) -> Any:
    if isinstance(value, Edges):
        return {"indptr": pack(value.indptr, "<i8"), "indices": pack(value.indices)}
    if isinstance(value, np.ndarray):
        return {"shape": value.shape, "values": pack(value, "<f8")}
    if isinstance(value, State):
        return _plain(value._asdict())
    if isinstance(value, ChainRun | Tuning | Sums):
        return _plain(vars(value))
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, list) else value


def _array(record: Record) -> Floats:
    return unpack(record["values"], math.prod(record["shape"]), "<f8").reshape(record["shape"])


def _floats(value: Record | float) -> Floats | float:
    return _array(value) if isinstance(value, dict) else float(value)


def _sums(record: Record) -> Sums:
    steps, inside = operator.index(record["steps"]), operator.index(record["steps_inside"])
    moves, points = _array(record["moves"]).astype(np.int64), operator.index(record["points"])
    names = "deviations", "products", "jumps", "regression", "bin_surplus"
    arrays = {name: _array(record[name]) for name in names}
    return Sums(steps, inside, moves, points=points, **arrays)
