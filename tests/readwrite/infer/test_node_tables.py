"""Node tables in text and arrays."""

import numpy as np
import pytest
from files_support import BIG, EDGES, MATRIX, edges_of, npy

import nx_simplex as nxs


def attributes(G):
    return {label: dict(values) for label, values in G.nodes(data=True)}


def test_a_table_adds_attributes_isolated_nodes_and_its_order(read, save):
    table = f"Cells\n;class;root_id;depth\n0;NA;{BIG + 2};\n1; EXC;{BIG + 1};1,5\n"
    G = read(f"pre,post\n{BIG},{BIG + 1}\n", nodes=save(table, "nodes.csv"))
    assert list(attributes(G).items()) == [
        (BIG + 2, {"class": "NA"}),
        (BIG + 1, {"class": "EXC", "depth": 1.5}),
        (BIG, {}),
    ]
    assert edges_of(G) == {(BIG, BIG + 1)}
    assert "nodes that it lacks, kept: 1" in str(G.report)


@pytest.mark.parametrize(
    "table",
    [
        "E\nI\nE\nE\n",
        "label\nE\nI\nE\nE\n",
        "id,label\n3,E\n1,I\n0,E\n2,E\n",
        "id,label\n4,E\n2,I\n3,E\n1,E\n",
        "gid,label\n70,E\n60,I\n50,E\n40,E\n",
        "1,I\n0,E\n2,E\n3,E\n",
        npy(np.array(list("EIEE"))),
    ],
    ids=range(7),
)
def test_tables_for_a_matrix_without_labels(read, save, table):
    G = read(npy(MATRIX), "a.npy", nodes=save(table, "nodes"))
    assert dict(G.nodes(data="label")) == dict(enumerate("EIEE"))
    assert edges_of(G) == EDGES


def test_node_id_labels_a_matrix_and_where_selects_nodes(read, save):
    nodes = save("cell,class\nw,E\nx,I\ny,E\nz,E\n", "nodes.csv")
    G = read(npy(MATRIX), "a.npy", nodes=nodes, node_id="cell", where={"class": "E"})
    assert (list(G), edges_of(G), G.report.filtered) == (list("wyz"), {("w", "z"), ("y", "w")}, 3)


def test_an_unusual_or_missing_header(read, save):
    for table in ["group,who\nE,a\nI,b\n", "a E\nb I\n"]:
        G = read("pre,post\na,b\n", nodes=save(table, "nodes.csv"))
        assert [list(values.values()) for values in attributes(G).values()] == [["E"], ["I"]]


@pytest.mark.parametrize(
    ("graph", "table", "cause"),
    [
        ("pre,post\na,b\n", "id,class\nx,E\ny,I\n", "node_id="),
        ("pre,post\na,b\n", "id,class\na,E\na,I\n", "'a' has two rows"),
        (f"pre,post\n{BIG},5\n", "id,class\n7.2E+17,E\n", "rounded"),
        (npy(MATRIX), "id,class\n7,E\n8,I\n", "2 rows, but the graph has 4"),
    ],
    ids=range(4),
)
def test_tables_that_do_not_fit(read, save, graph, table, cause):
    with pytest.raises(nxs.GraphFileError, match=f"nodes.csv: .*{cause}"):
        read(graph, nodes=save(table, "nodes.csv"))


NODES = "id,class,depth\na,E,1.5\nb,I,1300.25\nz,E,\n"
SAVED = {
    "total": NODES + "Total,,1301.75\n",
    "units": NODES.replace("depth\n", "depth\n(name),-,[um]\n"),
    "groups of columns": "Details,,Values\n" + NODES,
    "thousands": NODES.replace("1300.25", '"1,300.25"'),
    "points for thousands": "id;class;depth\na;E;1,5\nb;I;1.300,25\nz;E;\n",
    "spaces for thousands": "id;class;depth\na;E;1,5\nb;I;1\u202f300,25\nz;E;\n",
    "wide digits": NODES.replace("1.5", "\uff11\uff0e\uff15"),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_a_node_table_gives_the_same_nodes(read, save, way):
    G = read("pre,post\na,b\n", nodes=save(SAVED[way], "nodes.csv"))
    assert dict(G.nodes(data="depth")) == {"a": 1.5, "b": 1300.25, "z": None}


def test_an_error_cell_is_no_blank(read, save):
    G = read("pre,post\na,b\n", nodes=save(NODES.replace("E,\n", "E,#DIV/0!\n"), "nodes.csv"))
    assert dict(G.nodes(data="depth")) == {"a": 1.5, "b": 1300.25, "z": "#DIV/0!"}


def test_nodes_may_be_called_like_a_margin(read, save):
    G = read("pre,post\nb,(a)\nb,Sum\n", nodes=save("id,x\n(a),-\nb,1\nSum,2\n", "nodes.csv"))
    assert dict(G.nodes(data="x")) == {"(a)": "-", "b": "1", "Sum": "2"}
