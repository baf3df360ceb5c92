"""Tables with the columns that each database's client or portal gives, saved and in memory."""

import networkx as nx
import numpy as np
import pyarrow as pa
import pytest
from files_support import BIG, edges_of

import nx_simplex as nxs
from nx_simplex.graph.positions import position_array

pd = pytest.importorskip("pandas")

A, B, C = BIG, BIG + 1, BIG + 2
EXPECTED = {(A, B): 2, (B, C): 1}
PRE, POST = [A, A, B], [B, B, C]
POINTS = [np.array([352484, 175164, 0]), np.array([0, 175, 229040]), np.array([1, 2, 3])]
ENDS = {"pre": [A, B], "post": [B, C]}


def sided(pattern, **columns):
    return {
        pattern.format(name=name, side=side): values[side] if isinstance(values, dict) else values
        for name, values in columns.items()
        for side in ("pre", "post")
    }


TABLES = {
    "neuprint fetch_adjacencies": sided("{name}_{side}", bodyId={"pre": PRE, "post": POST})
    | {"roi": ["AL(R)", "LH(R)", "AL(R)"], "weight": [1, 1, 1]},
    "neuprint fetch_simple_connections": sided("{name}_{side}", bodyId=ENDS)
    | {"weight": [2, 1]}
    | sided("{name}_{side}", type=["KC", "PN"], instance=["KC_R", "PN_R"]),
    "neuprint fetch_synapse_connections": sided(
        "{name}_{side}", bodyId={"pre": PRE, "post": POST}, roi=["AL(R)"] * 3,
        x=[0, 5, 6], y=[1, 2, 3], z=[4, 0, 4], confidence=[0.9, 0.8, 0.7],
    ),
    "CAVE synapse_query": {"id": [7, 8, 9, 10], "valid": ["t"] * 4, "size": [500, 30, 44, 20]}
    | sided(
        "{side}_{name}", pt_supervoxel_id=[88, 89, 90, 0],
        pt_root_id={"pre": [*PRE, 0], "post": [*POST, C]}, pt_position=[*POINTS, POINTS[0]],
    ),
    "pymaid get_edges": {"source": [A, B], "target": [B, C], "weight": [2, 1]},
    "pymaid get_connector_details": {
        "connector_id": [901, 902, 903], "presynaptic_to": [A, B, B],
        "postsynaptic_to": [[B, B], [C], []], "presynaptic_to_node": [51, 52, 53],
        "postsynaptic_to_node": [[61, 62], [63], []],
    },
    "pymaid get_connectors_between": {
        "connector_id": [901, 902, 903], "connector_loc": [[1, 2, 3]] * 3, "node1_id": [51, 52, 53],
        "source_neuron": PRE, "confidence1": [5] * 3, "creator1": ["a"] * 3,
        "node1_loc": [[1, 1, 1]] * 3, "node2_id": [61, 62, 63], "target_neuron": POST,
        "confidence2": [5] * 3, "creator2": ["a"] * 3, "node2_loc": [[2, 2, 2]] * 3,
    },
    "pymaid filter_connectivity": {"source_skid": [A, B], "target_skid": [B, C], "weight": [2, 1]},
    "Codex connections": {
        "pre_root_id": PRE, "post_root_id": POST, "neuropil": ["AL_R", "LH_R", "AL_R"],
        "syn_count": [1, 1, 1], "nt_type": ["ACH", "ACH", "GABA"],
    },
    "Gephi edges": {
        "Source": [A, B], "Target": [B, C], "Type": ["Directed"] * 2, "Id": [0, 1],
        "Label": [None] * 2, "timeset": [None] * 2, "Weight": [2.0, 1.0],
    },
}  # fmt: skip


def each_way(frame, read, **options):
    yield nxs.from_table(frame, **options)
    yield read(frame.to_csv(), **options)
    yield read(frame.to_csv(index=False), **options)
    yield read(frame.to_parquet(), "graph.parquet", **options)


@pytest.mark.parametrize("name", TABLES)
def test_edge_tables(read, name):
    for G in each_way(pd.DataFrame(TABLES[name]), read):
        assert {(u, v): w for u, v, w in G.edges(data="weight")} == EXPECTED
        assert set(G) == {A, B, C}


@pytest.mark.parametrize("axes", [("bodyId_pre", "bodyId_post"), ("sources", "targets")])
@pytest.mark.parametrize("shape", [(2, 2), (3, 3), (2, 5), (5, 2), (5, 5)])
def test_matrices_between_two_populations(read, axes, shape):
    """As neuprint's connection_table_to_matrix and pymaid's adjacency_matrix give them."""
    values = np.arange(np.prod(shape)).reshape(shape) % 3
    rows, columns = (pd.Index(100 * i + np.arange(shape[i]) + 7, name=axes[i]) for i in (0, 1))
    frame = pd.DataFrame(values, rows, columns)
    for G in nxs.from_table(frame), read(frame.to_csv()):
        assert len(G) == sum(shape)
        assert edges_of(G) == {(rows[i], columns[j]) for i, j in np.argwhere(values)}


def cave_nodes(**attrs):
    points = np.array([[0, 0, 0], [1000, 0, 0], [1000, 0, 100], [5, 5, 5], [6, 6, 6]])
    frame = pd.DataFrame({"id": range(5), "pt_root_id": [A, B, C, 0, 0], "pt_position": [*points]})
    frame.attrs.update(attrs)
    return frame


EDGES = pd.DataFrame(TABLES["Codex connections"])
NANOMETRES = [[0, 0, 0], [4000, 0, 0], [4000, 0, 4000]]


def test_voxels_become_nanometres(save):
    recorded = cave_nodes(dataframe_resolution=[4, 4, 40])
    G = nxs.from_table(EDGES, nodes=recorded)
    assert list(G) == [A, B, C]
    assert "no neuron, dropped: 2" in str(G.report)
    assert position_array(G, "pt_position").tolist() == NANOMETRES
    assert position_array(G.subgraph([C]), "pt_position").tolist() == NANOMETRES[2:]
    assert position_array(nxs.from_table(EDGES), recorded).tolist() == NANOMETRES
    G = nxs.from_table(EDGES, nodes=save(recorded.to_csv()), resolution=(4, 4, 40))
    assert position_array(G, "pt_position").tolist() == NANOMETRES


def test_voxels_split_into_three_columns():
    names = [f"pt_position_{axis}" for axis in "xyz"]
    nodes = cave_nodes(dataframe_resolution=[4, 4, 40])
    nodes[names] = nodes.pop("pt_position").tolist()
    assert position_array(nxs.from_table(EDGES, nodes=nodes), names).tolist() == NANOMETRES


@pytest.mark.parametrize("attrs", [{}, {"dataframe_resolution": "mixed_resolutions"}])
def test_voxels_of_unknown_size_are_refused(attrs):
    G = nxs.from_table(EDGES, nodes=cave_nodes(**attrs))
    for positions in "pt_position", cave_nodes(**attrs):
        with pytest.raises(ValueError, match="resolution is needed"):
            nxs.null_models(G, 1, ["distances"], positions=positions)


@pytest.mark.parametrize("resolution", [4, (4, 40), (4, 4, 0), (4, 4, np.nan)])
def test_a_resolution_is_three_sizes(resolution):
    with pytest.raises(ValueError, match="resolution"):
        nxs.from_table(EDGES, nodes=cave_nodes(), resolution=resolution)


def test_several_points_of_a_neuron_give_their_mean(save):
    """As in Codex's coordinates."""
    text = "[0 0 0]", "[   2 4000    6]", "[1 1 1]", "[2 2 2]"
    table = pd.DataFrame({"root_id": [A, A, B, C], "position": text, "supervoxel_id": range(4)})
    expected = [[1, 2000, 3], [1, 1, 1], [2, 2, 2]]
    for nodes in table, save(table.to_csv(index=False)):
        G = nxs.from_table(EDGES, nodes=nodes)
        assert position_array(G, "position").tolist() == expected
        assert "got their mean" in str(G.report)
    indexed = table.set_index("root_id")
    for positions in table, pa.table(table), indexed, indexed.position:
        with pytest.warns(UserWarning, match="several rows, and get their mean"):
            assert position_array(G, positions).tolist() == expected


def test_neuprints_neurons(save):
    locations = [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
    table = pd.DataFrame({"bodyId": [A, B, C], "pre": [9, 0, 3], "somaLocation": locations})
    for nodes in table, save(table.to_csv()):
        G = nxs.from_table(EDGES, nodes=nodes)
        assert position_array(G, "somaLocation").tolist() == locations


@pytest.mark.parametrize("library", ["pyarrow", "polars"])
def test_positions_in_a_table_without_an_index(library):
    make = pa.table if library == "pyarrow" else pytest.importorskip("polars").DataFrame
    G, axes = nxs.SimplexGraph(nx.path_graph("abc")), {"x": [1, 2, 3], "y": [4, 5, 6]}
    assert position_array(G, make(axes)).tolist() == [[1, 4], [2, 5], [3, 6]]
    assert position_array(G, make(axes | {"id": [*"cab"]})).tolist() == [[2, 5], [3, 6], [1, 4]]
