"""The first record of a checkpoint: the work, the graph and the options that results depend on."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nx_simplex._runtime.records import Record
from nx_simplex.graph import SimplexGraph, edges_of


@dataclass(frozen=True)
class WorkIdentity:
    """What `open_checkpoint` compares with a saved checkpoint.

    An option that is added after a release needs an entry in `if_absent`: the value that the
    earlier release, whose checkpoints do not mention the option, worked with.
    """

    work: str
    graph: SimplexGraph
    options: Mapping[str, Any]
    if_absent: Mapping[str, Any] = field(default_factory=dict)

    def record(self) -> Record:
        return {"work": self.work, "graph": fingerprint(self.graph), "options": self.options}

    def difference(self, saved: Record) -> str:
        """How a saved record differs, as the end of a sentence; empty if it does not."""
        if saved["work"] != self.work:
            return f"holds {saved['work']}, not {self.work}"
        if saved["graph"] != (graph := fingerprint(self.graph)):
            theirs, ours = _describe(saved["graph"]), _describe(graph)
            if theirs == ours:
                return "belongs to another graph: one with other edges, or another node order"
            return f"belongs to another graph: {theirs}, and this one is {ours}"
        old, new = _as_saved(self.if_absent) | saved["options"], _as_saved(self.options)
        changed = [
            f"{option}={_shown(old, option)}, not {_shown(new, option)}"
            for option in new | old
            if option not in old or option not in new or old[option] != new[option]
        ]
        return f"was made with other options: {'; '.join(changed)}" if changed else ""


def fingerprint(graph: SimplexGraph) -> Record:
    """What tells a graph from others. Labels play no part in it, but the nodes' order does."""
    indptr, indices = edges_of(graph)
    checksum = hashlib.sha256(np.ascontiguousarray(indptr, "<i8").data)
    checksum.update(np.ascontiguousarray(indices, "<i4").data)
    return {
        "directed": graph.is_directed(),
        "nodes": len(graph),
        "edges": graph.number_of_edges(),
        "sha256": checksum.hexdigest(),
    }


def _as_saved(options: Mapping[str, Any]) -> Record:
    """JSON turns tuples into lists, and keys into text."""
    return dict(json.loads(json.dumps(options)))


def _shown(options: Record, option: str) -> str:
    return repr(options[option]) if option in options else "(absent)"


def _describe(graph: Record) -> str:
    kind = "directed" if graph["directed"] else "undirected"
    return f"{kind} with {graph['nodes']:,} nodes and {graph['edges']:,} edges"
