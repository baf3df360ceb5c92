"""Opens a checkpoint of null models from any release, with its records in today's form."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from nx_simplex._counting.identity import WorkIdentity
from nx_simplex._runtime.checkpoint import Checkpoint, Log, Path, open_checkpoint
from nx_simplex._runtime.records import Record, pack, unpack_indices
from nx_simplex.graph import Edges, SimplexGraph

_WORK = "null models"
# Before there was a choice of method.
_DEFAULTS = {"preserve": ("degrees", "signature"), "method": "uniform"}
# The first release did not have these, so its checkpoints open with any values.
_LATER_OPTIONS = ("free_above", "chains")
_CORRECTED = (
    "come from a checkpoint of the first release, whose method has since been corrected: its "
    "chains did not mix, its samples lie at the edge of the tolerance, and with max_dim they can "
    "hold a clique. Draw them again, in a new file"
)


@dataclass(frozen=True)
class _Request:
    """`left_out` names the options that are only defaults."""

    graph: SimplexGraph
    options: Record
    left_out: Collection[str]

    def meant_by(self, saved: Record) -> Record:
        """The call that made a file keeps the defaults that it had then."""
        if "method" in saved["options"]:
            return self.options
        return self.options | {name: _DEFAULTS[name] for name in self.left_out}

    def record(self) -> Record:
        return WorkIdentity(_WORK, self.graph, self.options).record()

    def difference(self, saved: Record) -> str:
        absent = {name: self.options[name] for name in _LATER_OPTIONS} | {"method": "uniform"}
        return WorkIdentity(_WORK, self.graph, self.meant_by(saved), absent).difference(saved)


@contextmanager
def open_null_models(
    path: Path | None, graph: SimplexGraph, options: Record, left_out: Collection[str]
) -> Iterator[tuple[Log | None, Record]]:
    """The checkpoint, and the options to go on with."""
    request, later = _Request(graph, options, left_out), {o: options[o] for o in _LATER_OPTIONS}
    with open_checkpoint(path, request) as checkpoint:
        if checkpoint is None:
            yield None, options
        elif "method" in checkpoint.first["options"]:
            yield checkpoint, options
        elif later.keys() <= checkpoint.first["options"].keys():
            yield _SecondRelease(checkpoint), request.meant_by(checkpoint.first)
        else:
            first = _FirstRelease(checkpoint, graph, later)
            yield _SecondRelease(first), request.meant_by(checkpoint.first)


class _SecondRelease:
    """Its chains keep their test of convergence: a longer run might choose other samples."""

    def __init__(self, log: Log) -> None:
        self._log = log

    @contextmanager
    def reading(self) -> Iterator[Iterator[Record]]:
        with self._log.reading() as records:
            yield ({"is_strict": False} | r if r["record"] == "run" else r for r in records)

    def append(self, records: Iterable[Record]) -> None:
        self._log.append(records)


class _FirstRelease:
    """What is added to such a file names its `options`, and is passed over if they differ."""

    def __init__(self, checkpoint: Checkpoint, graph: SimplexGraph, options: Record) -> None:
        self._checkpoint, self._graph, self._options = checkpoint, graph, options

    @contextmanager
    def reading(self) -> Iterator[Iterator[Record]]:
        with self._checkpoint.reading() as records:
            yield (
                self._finished(record) if record["record"] == "sample" else record
                for record in records
                if record.get("options", self._options) == self._options
            )

    def append(self, records: Iterable[Record]) -> None:
        self._checkpoint.append(
            record | {"options": self._options}
            if record["record"] in ("run", "segment")
            else record
            for record in records
        )

    def _finished(self, sample: Record) -> Record:
        """Each sample had a chain of its own, and lists the ends of its edges."""
        graph, asked = self._graph, self._checkpoint.first["options"]
        n, m = len(graph), graph.number_of_edges()
        ends = (unpack_indices(sample[end], m, n) for end in ("sources", "targets"))
        edges = Edges.from_pairs(n, *ends)
        indptr, indices = edges if graph.is_directed() else edges.symmetrised()
        has_targets = bool({"signature", "simplex_counts"} & set(asked["preserve"]))
        has_targets &= asked["max_dim"] is None or asked["max_dim"] >= 2
        return sample | {
            "record": "finished",
            "edges": {"indptr": pack(indptr, "<i8"), "indices": pack(indices)},
            "restarts": 0,
            "doubt": _CORRECTED if has_targets else None,
        }
