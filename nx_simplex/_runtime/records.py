"""What the records of a checkpoint are made of: the identity of the work, and arrays as text."""

import base64
import hashlib
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex.graph import SimplexGraph
from nx_simplex.graph._simplex_graph import edges_of

Record = dict[str, Any]


def identity(work: str, graph: SimplexGraph, **options: Any) -> Record:
    """The first record of a checkpoint: all that its results depend on."""
    return {"work": work, "graph": fingerprint(graph), "options": options}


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


def pack(array: NDArray[Any], dtype: str = "<i4") -> str:
    return base64.b64encode(zlib.compress(array.astype(dtype).tobytes(), 1)).decode()


def unpack(text: str, most: int, dtype: str = "<i4") -> NDArray[Any]:
    """The array, which may have up to `most` items."""
    stream, kind = zlib.decompressobj(), np.dtype(dtype)
    data = stream.decompress(base64.b64decode(text, validate=True), most * kind.itemsize + 1)
    if not stream.eof:
        raise ValueError("an array is cut short or too long")
    return np.frombuffer(data, kind).astype(kind.newbyteorder("="))


def unpack_vertices(text: str, most: int, n: int) -> NDArray[np.int32]:
    vertices = unpack(text, most)
    if ((vertices < 0) | (vertices >= n)).any():
        raise ValueError("a vertex is out of range")
    return vertices


def difference(saved: Record, wanted: Record) -> str:
    """How two identities differ, as the end of a sentence; empty if they do not."""
    if saved["work"] != wanted["work"]:
        return f"holds {saved['work']}, not {wanted['work']}"
    if saved["graph"] != wanted["graph"]:
        theirs, ours = _describe(saved["graph"]), _describe(wanted["graph"])
        if theirs == ours:
            return "belongs to another graph: one with other edges, or its nodes in another order"
        return f"belongs to another graph: {theirs}, and this one is {ours}"
    changed = [
        f"{option}={saved['options'][option]!r}, not {value!r}"
        for option, value in wanted["options"].items()
        if saved["options"][option] != value
    ]
    return f"was made with other options: {'; '.join(changed)}" if changed else ""


def _describe(graph: Record) -> str:
    kind = "directed" if graph["directed"] else "undirected"
    return f"{kind} with {graph['nodes']:,} nodes and {graph['edges']:,} edges"
