"""Null models in a checkpoint. docs/dev/checkpoints.md has the records."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass

from nx_simplex._runtime.checkpoint import Log
from nx_simplex._runtime.records import Record, pack, unpack, unpack_indices
from nx_simplex.generators.null_models.problem import Problem
from nx_simplex.graph import Edges


@dataclass(frozen=True)
class Finished:
    """A sample from a run of its own."""

    edges: Edges
    # The steps of the run, and those until it first met the constraints.
    steps: int
    search_steps: int
    # By kind of move.
    proposed: dict[str, int]
    accepted: dict[str, int]
    # By free quantity, its values along the way.
    traces: dict[str, list[float]]
    restarts: int = 0
    # Why it cannot be trusted, as the rest of a sentence about "these samples".
    doubt: str | None = None


class Store:
    """The samples by number, and the records of chains. Without a checkpoint it saves nothing."""

    def __init__(self, checkpoint: Log | None, problem: Problem, entropy: int) -> None:
        self._checkpoint, self._problem = checkpoint, problem
        self.entropy, self.is_saved = entropy, checkpoint is not None
        self.graphs: dict[int, Edges] = {}
        self.finished: dict[int, Finished] = {}
        self.of_chains: list[Record] = []
        self._unsaved: list[Record] = []
        if checkpoint is not None:
            self._load(checkpoint)

    def _load(self, checkpoint: Log) -> None:
        with checkpoint.reading() as records:
            if (first := next(records, None)) is not None:
                self.entropy = operator.index(first["entropy"])
            for record in records:
                kind = record["record"]
                if kind == "finished":
                    self.finished[operator.index(record["number"])] = self._finished(record)
                elif kind == "graph":
                    self.graphs[operator.index(record["number"])] = self.edges(record["edges"])
                elif kind in ("run", "segment"):
                    self.of_chains.append(record)
                else:
                    raise ValueError("a record is of an unknown kind")
        if first is None:
            checkpoint.append([{"record": "chains", "entropy": self.entropy}])

    @contextmanager
    def parsing(self) -> Iterator[None]:
        """A block that fails on a record has found damage."""
        with nullcontext() if self._checkpoint is None else self._checkpoint.reading():
            yield

    def keep(self, record: Record) -> None:
        self._unsaved.append(record)

    def keep_graph(self, number: int, edges: Edges) -> None:
        self.graphs[number] = edges
        if self.is_saved:
            self.keep({"record": "graph", "number": number, "edges": packed(edges)})

    def keep_finished(self, number: int, sample: Finished) -> None:
        self.finished[number] = sample
        if self.is_saved:
            fields = vars(sample) | {"edges": packed(sample.edges)}
            self.keep({"record": "finished", "number": number, **fields})

    def save(self, _: object = None) -> None:
        records, self._unsaved = self._unsaved, []
        if self._checkpoint is not None and records:
            self._checkpoint.append(records)

    def edges(self, record: Record) -> Edges:
        """Checked, since the kernels trust the graphs that they are given."""
        n, arcs = self._problem.n, self._problem.m * (1 if self._problem.directed else 2)
        rows = unpack(record["indptr"], n + 1, "<i8"), unpack_indices(record["indices"], arcs, n)
        edges = Edges.from_rows(*rows)
        if (edges.n, len(edges.indices)) != (n, arcs) or not (
            self._problem.directed or len(edges.symmetrised().indices) == arcs
        ):
            raise ValueError("a graph does not fit the observed one")
        return edges

    def _finished(self, record: Record) -> Finished:
        return Finished(
            self.edges(record["edges"]),
            operator.index(record["steps"]),
            operator.index(record["search_steps"]),
            {kind: operator.index(count) for kind, count in record["proposed"].items()},
            {kind: operator.index(count) for kind, count in record["accepted"].items()},
            {name: list(map(float, values)) for name, values in record["traces"].items()},
            operator.index(record["restarts"]),
            record["doubt"],
        )


def packed(edges: Edges) -> Record:
    return {"indptr": pack(edges.indptr, "<i8"), "indices": pack(edges.indices)}
