"""`read_graph`."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias

from nx_simplex._runtime.arguments import finite_number, optional_flag, whole_number
from nx_simplex.graph import SimplexGraph
from nx_simplex.readwrite._assemble import assemble
from nx_simplex.readwrite._errors import about_file
from nx_simplex.readwrite._formats.detect import read_file
from nx_simplex.readwrite._grid import Grid
from nx_simplex.readwrite._infer.layout import grid_listing, table_listing
from nx_simplex.readwrite._infer.node_tables import add_node_table
from nx_simplex.readwrite._request import Request
from nx_simplex.readwrite._table import Table

FilePath: TypeAlias = str | os.PathLike[str]


def read_graph(
    path: FilePath,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | None = None,
    min_weight: float | None = None,
    where: Mapping[Any, Any] | None = None,
    nodes: FilePath | Iterable[FilePath] | None = None,
    part: str | None = None,
    directed: bool | None = None,
    *,
    layout: Literal["edges", "matrix"] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    node_id: str | int | None = None,
    node_part: str | None = None,
) -> SimplexGraph:
    """Read a graph from a file, whose format is detected from its content.

    It reads edge lists and adjacency matrices as CSV, TSV, whitespace text, xlsx, Parquet or
    Feather; ``.npz``, ``.npy``, ``.mtx`` and ``.mat``; GraphML, GML, ``.gt`` and ``.flag``;
    SONATA, Blue Brain and pandas HDF5; and any of these compressed or in an archive. Nothing is
    ever unpickled.

    Parameters
    ----------
    path : str or path
        The file.
    source, target : str or int, optional
        The columns of an edge list, by name or by position from 0. The usual names, such as
        from/to or pre_root_id/post_root_id, are recognised.
    weight : str or int, optional
        The column or edge attribute that holds weights, if its name is not a usual one.
    min_weight : float, optional
        Keep the pairs whose rows add up to at least this. Without weights each row counts 1.
        Nodes that lose their edges stay.
    where : mapping, optional
        ``{column: value or list of values}``: keep the rows that match on every column. The
        name of a node attribute keeps the nodes that match.
    nodes : path or list of paths, optional
        Node tables. Their columns become node attributes, and nodes that an edge list lacks
        are added as isolated nodes.
    part : str, optional
        The sheet, archive member, variable or population, if there are several.
    directed : bool, optional
        By default what the file says, and directed if it does not say.
    layout : {"edges", "matrix"}, optional
        What a table is, where it could be either.
    header : bool, optional
        Whether the first row of text or of a sheet holds names.
    delimiter : str, optional
        The character between cells; ``" "`` stands for any run of spaces and tabs.
    node_id : str or int, optional
        The node table's column of ids.
    node_part : str, optional
        As `part`, for the node table.

    Returns
    -------
    SimplexGraph
        Its ``report`` says what was merged or dropped.

    Raises
    ------
    GraphFileError
        If the file is damaged, ambiguous or too large. The message names the cause, and the
        option that resolves it.
    MissingExtraError
        If the format needs the extra ``files``.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import nx_simplex as nxs
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "synapses.csv")
    ...     _ = path.write_text("pre,post,syn_count\\nA,B,3\\nA,B,2\\nB,C,1\\n")
    ...     G = nxs.read_graph(path, min_weight=5)
    >>> G
    <SimplexGraph: directed, 3 nodes, 1 edges>
    >>> G.report.merged, G.report.below_min_weight
    (1, 1)
    """
    name = checked_path("path", path)
    tables = _node_paths(nodes, node_id, node_part)
    if layout not in (None, "edges", "matrix"):
        raise ValueError(f'layout must be "edges" or "matrix", not {layout!r}')
    directed, node_id = optional_flag("directed", directed), _column("node_id", node_id)
    request = Request(
        source=_column("source", source),
        target=_column("target", target),
        weight=_column("weight", weight),
        min_weight=None if min_weight is None else finite_number("min_weight", min_weight),
        where=_conditions(where),
        part=_part("part", part),
        layout=layout,
        header=optional_flag("header", header),
        delimiter=_delimiter(delimiter),
    )
    if layout == "matrix" and request.names_ends:
        raise ValueError('source and target name the columns of an edge list, not layout="matrix"')
    with about_file(name):
        found, kind = read_file(name, request)
        if isinstance(found, Grid):
            found = grid_listing(found, request)
        elif isinstance(found, Table):
            found = table_listing(found, request)
    for table in tables:
        own = Request(part=_part("node_part", node_part), part_option="node_part")
        own.populations = found.populations
        with about_file(table):
            add_node_table(found, read_file(table, own, of_nodes=True)[0], node_id, own)
        request.notes += [f"node table: {note}" for note in own.notes]
    with about_file(name):
        return assemble(found, request, directed, name, kind)


def checked_path(name: str, value: Any) -> str:
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"{name} must be the path of a file, not {type(value).__name__}")
    return os.fsdecode(value)


def _node_paths(nodes: Any, node_id: object, node_part: object) -> list[str]:
    if nodes is None:
        if node_id is not None or node_part is not None:
            raise ValueError("node_id and node_part describe a node table: give it with nodes")
        return []
    return [
        checked_path("nodes", p) for p in (nodes if isinstance(nodes, list | tuple) else [nodes])
    ]


def _column(name: str, value: Any) -> str | int | None:
    return value if value is None or isinstance(value, str) else whole_number(name, value)


def _part(name: str, value: Any) -> str | None:
    if value is not None and not isinstance(value, str):
        raise TypeError(f"{name} must be a name, not {value!r}")
    return value


def _delimiter(value: Any) -> str | None:
    if value is not None and (not isinstance(value, str) or len(value) != 1 or value in '"\r\n\0'):
        raise ValueError(f"delimiter must be one character, and no quote or line break: {value!r}")
    return value


def _conditions(where: Any) -> dict[str | int, list[Any]]:
    if where is not None and not isinstance(where, Mapping):
        raise TypeError(f"where must be {{column: value or list of values}}, not {where!r}")
    return {
        column if isinstance(column, str) else whole_number("a column in where", column): (
            list(values)
            if isinstance(values, Iterable) and not isinstance(values, str | bytes)
            else [values]
        )
        for column, values in (where or {}).items()
    }
