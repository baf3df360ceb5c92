"""`read_graph` and `from_table`."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias, get_args

from nx_simplex._runtime.arguments import finite_number, optional_flag, whole_number
from nx_simplex._tables.errors import about_file
from nx_simplex._tables.frames import frame_table, is_frame
from nx_simplex._tables.grid import Grid
from nx_simplex._tables.infer.layout import grid_listing, table_listing
from nx_simplex._tables.request import Listing, Request
from nx_simplex._tables.table import Table
from nx_simplex.exceptions import ArgumentError
from nx_simplex.graph import SimplexGraph, from_parts
from nx_simplex.graph.assemble import assemble
from nx_simplex.graph.frames import FRAME_NAME, frame_kind, labelled_matrix
from nx_simplex.readwrite._formats.detect import read_file
from nx_simplex.readwrite._node_tables import NodeTables, add_node_tables, checked_tables

FilePath: TypeAlias = str | os.PathLike[str]
Layout: TypeAlias = Literal["edges", "matrix", "square", "adjacency"]


def read_graph(
    path: FilePath,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | Literal[False] | None = None,
    min_weight: float | None = None,
    where: Mapping[Any, Any] | None = None,
    nodes: Any = None,
    part: str | None = None,
    directed: bool | None = None,
    *,
    layout: Layout | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    node_id: str | int | None = None,
    node_part: str | None = None,
    rows: Literal["sources", "targets"] | None = None,
    edge_types: FilePath | None = None,
    comments: bool | None = None,
    resolution: Iterable[float] | None = None,
) -> SimplexGraph:
    """Read a graph from a file, whose format is detected from its content.

    It reads edge lists and adjacency matrices as CSV, TSV, whitespace text, workbooks, Parquet or
    Arrow; ``.npz``, ``.npy``, ``.mtx`` and ``.mat``; GraphML, GML, GEXF, Pajek, node-link JSON,
    ``.gt`` and ``.flag``; SONATA, Blue Brain, ConnectomeUtilities and pandas HDF5; and any of
    these compressed or in an archive. Nothing is ever unpickled.

    Parameters
    ----------
    path : str or path
        The file, or a folder of Parquet files.
    source, target : str or int, optional
        The columns of an edge list, by name or by position from 0. The usual names, such as
        from/to or pre_root_id/post_root_id, are recognised.
    weight : str, int or False, optional
        The column or edge attribute that holds weights, if its name is not a usual one. False
        says that none does.
    min_weight : float, optional
        Keep the pairs whose rows add up to at least this. Without weights each row counts 1.
        Nodes that lose their edges stay.
    where : mapping, optional
        ``{column: value or list of values}``: keep the rows that match on every column. The
        name of a node attribute keeps the nodes that match.
    nodes : path, DataFrame or a list of them, optional
        Node tables. Their columns become node attributes, and nodes that an edge list lacks
        are added as isolated nodes.
    part : str, optional
        The sheet, archive member, variable or population, if there are several.
    directed : bool, optional
        By default what the file says, and directed if it does not say.
    layout : {"edges", "matrix", "square", "adjacency"}, optional
        What a table is. "square" is a matrix whose rows and columns are the same nodes in the same
        order, whatever their labels. In "adjacency" each row has a node and then its targets.
    header : bool, optional
        Whether the first row of text or of a sheet holds names.
    delimiter : str, optional
        The character between cells; ``" "`` stands for any run of spaces and tabs.
    node_id : str or int, optional
        The node table's column of ids. "row0" or "row1" if the nodes are the numbers of its rows,
        from 0 or from 1.
    node_part : str, optional
        As `part`, for the node table.
    rows : {"sources", "targets"}, optional
        What the rows of a matrix are. By default what its captions say, and else the sources.
    edge_types : path, optional
        The edge types of a SONATA file, for `where` and `weight`. By default ``X_edge_types.csv``
        if it lies beside ``X_edges.h5``.
    comments : bool, optional
        Whether lines that start with # or % are comments, where they could be data.
    resolution : three numbers, optional
        The size of a voxel, such as ``(4, 4, 40)``, if the nodes' positions are in voxels.

    Returns
    -------
    SimplexGraph
        Its ``report`` says what was merged or dropped. Its ``weights`` are those that were
        found, summed over repeated rows, or else the number of each pair's rows if any repeats.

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
    request = _request(source, target, weight, min_weight, where, directed, layout, rows)
    request.comments = optional_flag("comments", comments)
    tables = _node_tables(nodes, node_id, node_part, resolution)._replace(comments=request.comments)
    request.part, request.header = _part("part", part), optional_flag("header", header)
    request.delimiter = _delimiter(delimiter)
    request.edge_types = None if edge_types is None else checked_path("edge_types", edge_types)
    with about_file(name):
        found, kind = read_file(name, request)
        request.refuse("a file that is not SONATA", "edge_types")
        if isinstance(found, Grid):
            found = grid_listing(found, request)
        elif isinstance(found, Table):
            found = table_listing(found, request)
    return _graph(found, tables, request, name, kind)


def from_table(
    table: Any,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | Literal[False] | None = None,
    min_weight: float | None = None,
    where: Mapping[Any, Any] | None = None,
    nodes: Any = None,
    *,
    directed: bool | None = None,
    layout: Layout | None = None,
    node_id: str | int | None = None,
    node_part: str | None = None,
    rows: Literal["sources", "targets"] | None = None,
    resolution: Iterable[float] | None = None,
) -> SimplexGraph:
    """Make a graph from a table in memory, as `read_graph` does from a file.

    Parameters
    ----------
    table : pandas, Polars or Arrow table
        A row for each edge or synapse, or an adjacency matrix. It is not changed.
    source, target, weight, min_weight, where, nodes, directed, layout, node_id, node_part, rows
        As for `read_graph`.
    resolution : three numbers, optional
        Likewise. By default it is the one that a node table from CAVE records.

    Returns
    -------
    SimplexGraph
        With ``report`` and ``weights``, as from `read_graph`.

    Raises
    ------
    GraphFileError
        If the table is ambiguous, or its ids were rounded to floating-point numbers. It is a
        `ValueError`.

    Examples
    --------
    >>> import pyarrow
    >>> import nx_simplex as nxs
    >>> synapses = pyarrow.table({"pre": [7, 7, 8], "post": [8, 8, 9], "syn_count": [3, 2, 1]})
    >>> list(nxs.from_table(synapses).edges(data="weight"))
    [(7, 8, 5), (8, 9, 1)]
    """
    if not is_frame(table):
        hint = "; read a file with read_graph" * isinstance(table, str | os.PathLike)
        kind = type(table).__name__
        raise TypeError(f"table must be a pandas, Polars or Arrow table, not {kind}{hint}")
    tables = _node_tables(nodes, node_id, node_part, resolution)
    request = _request(source, target, weight, min_weight, where, directed, layout, rows)
    with about_file(FRAME_NAME):
        listing = None if request.is_list else labelled_matrix(table, request)
        listing = listing or table_listing(frame_table(table, not request.is_list), request)
    return _graph(listing, tables, request, FRAME_NAME, frame_kind(table))


def _graph(
    listing: Listing, tables: NodeTables, request: Request, name: str, kind: str
) -> SimplexGraph:
    add_node_tables(listing, tables, request.notes)
    with about_file(name):
        return from_parts(*assemble(listing, request, name, kind))


def _request(
    source: Any,
    target: Any,
    weight: Any,
    min_weight: Any,
    where: Any,
    directed: Any,
    layout: Any,
    rows: Any,
) -> Request:
    """The options that files and tables share, checked."""
    if layout not in (None, *get_args(Layout)):
        raise ValueError(f"layout must be one of {', '.join(get_args(Layout))}, not {layout!r}")
    if rows not in (None, "sources", "targets"):
        raise ValueError(f'rows must be "sources" or "targets", not {rows!r}')
    request = Request(
        source=_column("source", source),
        target=_column("target", target),
        weight=False if weight is False else _column("weight", weight),
        min_weight=None if min_weight is None else finite_number("min_weight", min_weight),
        where=_conditions(where),
        directed=optional_flag("directed", directed),
        layout=layout,
        rows=rows,
    )
    if layout not in (None, "edges") and request.names_ends:
        raise ValueError(
            f'source and target name the columns of an edge list, not layout="{layout}"'
        )
    return request


def checked_path(name: str, value: Any) -> str:
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"{name} must be the path of a file, not {type(value).__name__}")
    return os.fsdecode(value)


def _node_tables(nodes: Any, node_id: object, node_part: object, resolution: Any) -> NodeTables:
    if nodes is None and (node_id is not None or node_part is not None):
        raise ValueError("node_id and node_part describe a node table: give it with nodes")
    sizes = None
    if resolution is not None:
        given = list(resolution) if isinstance(resolution, Iterable) else []
        sizes = [finite_number("resolution", size) for size in given]
        if len(sizes) != 3 or min(sizes) <= 0:
            problem = f"must be three positive sizes, such as 4, 4, 40, not {resolution!r}"
            raise ArgumentError("resolution", problem)
    key, part = _column("node_id", node_id), _part("node_part", node_part)
    return NodeTables(checked_tables(nodes), key, part, sizes)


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
