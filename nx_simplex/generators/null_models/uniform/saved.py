"""Chains in a checkpoint. docs/dev/checkpoints.md has the records.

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

from nx_simplex._runtime.records import Record, pack, unpack
from nx_simplex.generators.null_models.kernels import Floats, State, Sums
from nx_simplex.generators.null_models.problem import Problem
from nx_simplex.generators.null_models.store import Store, packed
from nx_simplex.generators.null_models.uniform.run import ChainRun, Phase, Run
from nx_simplex.generators.null_models.uniform.segments import Segment
from nx_simplex.generators.null_models.uniform.tuning import Tuning
from nx_simplex.graph import Edges

_SAVE_SECONDS = 2.0
# A large run is saved less often, so that saving takes about this share of the time.
_SAVING_SHARE = 0.05


class SavedChains:
    def __init__(self, store: Store, problem: Problem) -> None:
        self._store, self._problem, self.is_kept = store, problem, store.is_saved
        self._unsaved_run: Run | None = None
        self._next_save = time.perf_counter() + _SAVE_SECONDS
        with store.parsing():
            runs = [record for record in store.of_chains if record["record"] == "run"]
            self.run = self._run(runs[-1]) if runs else None
            # By seed. They stay packed until they are needed.
            self._segments = {
                operator.index(record["seed"]): record
                for record in store.of_chains
                if record["record"] == "segment"
            }

    def keep_run(self, run: Run) -> None:
        """Between two rounds, before any sample is drawn."""
        if not self.is_kept:
            return
        chains = [replace(chain, trace=list(chain.trace)) for chain in run.chains]
        self._unsaved_run = replace(run, chains=chains)
        if run.phase == "sampling" or time.perf_counter() >= self._next_save:
            self.save()

    def keep_segment(self, seed: int, segment: Segment) -> None:
        if self.is_kept:
            fields = {"end": segment.end, "trace": segment.trace, "sums": segment.sums}
            self._store.keep({"record": "segment", "seed": seed, **_plain(fields)})

    def save(self, _: object = None) -> None:
        started, run, self._unsaved_run = time.perf_counter(), self._unsaved_run, None
        if run is not None:
            left_out = "last_sums", "is_cut", "samples"
            fields = {k: v for k, v in vars(run).items() if k not in left_out}
            self._store.keep({"record": "run", **_plain(fields)})
        self._store.save()
        ended = time.perf_counter()
        self._next_save = ended + max(_SAVE_SECONDS, (ended - started) / _SAVING_SHARE)

    def segment(self, seed: int) -> Segment | None:
        if seed not in self._segments:
            return None
        with self._store.parsing():
            record = self._segments.pop(seed)
            end = self._state(record["end"])
            return Segment(end, end, _array(record["trace"]), _sums(record["sums"]))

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
        progress = record["phase"], rounds, steps, interval, spacing, errors
        return Run(chains, Tuning(**tuning), *progress, is_strict=bool(record["is_strict"]))

    def _state(self, record: Record) -> State:
        counts = record["counts"] and tuple(map(operator.index, record["counts"]))
        if counts is not None and len(counts) != 2 * self._problem.top - 1:
            raise ValueError("the counts do not fit the problem")
        return State(self._store.edges(record["edges"]), counts)


def _plain(value: Any) -> Any:
    if isinstance(value, Edges):
        return packed(value)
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
