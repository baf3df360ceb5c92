"""Opens a checkpoint of null models from any release, with its records in today's form."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from nx_simplex._counting.identity import WorkIdentity
from nx_simplex._runtime.checkpoint import Checkpoint, Log, Path, open_checkpoint
from nx_simplex._runtime.records import Record, pack, unpack_indices
from nx_simplex.graph import Edges, SimplexGraph

# The first release did not have these, so its checkpoints open with any values.
_LATER_OPTIONS = ("free_above", "chains")
_CORRECTED = (
    "come from a checkpoint of the first release, whose method has since been corrected: its "
    "chains did not mix, its samples lie at the edge of the tolerance, and with max_dim they can "
    "hold a clique. Draw them again, in a new file"
)


@contextmanager
def open_null_models(
    path: Path | None, graph: SimplexGraph, options: Record
) -> Iterator[Log | None]:
    later = {name: options[name] for name in _LATER_OPTIONS}
    with open_checkpoint(path, WorkIdentity("null models", graph, options, later)) as checkpoint:
        is_first = checkpoint is not None and not later.keys() <= checkpoint.first["options"].keys()
        yield _FirstRelease(checkpoint, graph, later) if checkpoint and is_first else checkpoint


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
            "doubt": _CORRECTED if has_targets else None,
        }
