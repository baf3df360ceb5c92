"""A reading must account for the whole file. Otherwise the error's option gives the graph."""

import gzip
import sqlite3
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from files_support import edges_of, written

import nx_simplex as nxs

SAVED = Path(__file__).parents[1] / "saved"
CYCLE = {("a", "b"), ("b", "c"), ("c", "a")}


def long_table(column, yes="1", no="0"):
    rows = (f"{u},{v},{yes if (u, v) in CYCLE else no}\n" for u in "abc" for v in "abc")
    return f"pre,post,{column}\n" + "".join(rows)


@pytest.mark.parametrize("column", ["Freq", "value", "n", "connected", "anything"])
@pytest.mark.parametrize("cells", [("3", "0"), ("1.5", "0.0"), ("TRUE", "FALSE"), ("2", "")])
def test_a_table_of_all_pairs_is_not_the_complete_graph(read, column, cells):
    assert edges_of(read(long_table(column, *cells))) == CYCLE


REFUSED = {
    "zeros": ("pre,post,gap\na,b,1\nb,c,2\nc,a,1\nc,d,0\n", "has zeros", {"weight": "gap"}),
    "words": (long_table("link", "yes", "no"), "every pair", {"where": {"link": "yes"}}),
    "pandas' header": ("0,1\na,b\nb,c\nc,a\n", "header or an edge", {"header": True}),
    "lists": ("a b\nb c\nc a a\n", "adjacency", {"layout": "adjacency"}),
    "SIF": ("a pp b\nb pp c\nc pp a\n", "SIF", {"source": 0, "target": 2}),
    "row numbers": ("1,a,b\n2,b,c\n3,c,a\n", "number the rows", {"source": 1, "target": 2}),
    "a comment": ("pre,post\na,b\n#a,d\nb,c\nc,a\n", "comment or data", {"comments": True}),
    "labels": (",p,q,r\na,0,1,0\nb,0,0,1\nc,1,0,0\n", "different labels", {"layout": "square"}),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_what_is_left_over_is_refused(read, kind):
    text, cause, options = REFUSED[kind]
    with pytest.raises(nxs.GraphFileError, match=cause) as caught:
        read(text)
    assert "\n" not in str(caught.value)
    assert options.keys() <= {option.name for option in caught.value.options}
    assert edges_of(read(text, **options)) == CYCLE


def test_the_other_answers_to_those_refusals(read):
    assert len(read(REFUSED["zeros"][0], weight=False)) == 4
    assert ("#a", "d") in edges_of(read(REFUSED["a comment"][0], comments=False))
    assert len(read(REFUSED["labels"][0], layout="matrix")) == 6


def test_a_bare_na_among_quoted_names_is_missing(read):
    G = read('"from","to"\n"a","NA"\n"d",NA\n"e",NA\n')
    assert (set(G), edges_of(G)) == ({"a", "NA", "d", "e"}, {("a", "NA")})


def test_an_infinite_entry_is_no_edge(read):
    matrix = np.where(np.eye(4, k=1), 1, np.inf)
    with pytest.raises(nxs.GraphFileError, match="'inf', not a number"):
        read(written(lambda file: np.savetxt(file, matrix)))
    with pytest.raises(ValueError, match="inf"):
        nxs.SimplexGraph(matrix)


NODES = "id,mesh\n901,3\n902,512\n903,88\n904,4\n905,70\n906,65\n"


@pytest.mark.parametrize(("edges", "first"), [("0,1\n3,4\n", 0), ("1,2\n3,6\n", 1)])
def test_a_join_by_row_number(read, save, edges, first):
    G = read("pre,post\n" + edges, nodes=save(NODES, "nodes.csv"))
    assert dict(G.nodes(data="id")) == {first + row: 901 + row for row in range(6)}


def test_the_first_row_number_is_never_guessed(read, save):
    edges, nodes = "pre,post\n1,2\n3,4\n", save(NODES, "nodes.csv")
    with pytest.raises(nxs.GraphFileError, match='node_id="row0" or node_id="row1"'):
        read(edges, nodes=nodes)
    assert read(edges, nodes=nodes, node_id="row0").nodes[1]["id"] == 902
    assert read(edges, nodes=nodes, node_id="row1").nodes[1]["id"] == 901
    degrees = save("id,degree\n901,0\n902,1\n903,1\n904,1\n905,1\n906,0\n", "nodes.csv")
    assert read(edges, nodes=degrees).nodes[1]["id"] == 902


def test_a_merged_cell_holds_for_all_its_rows(read, save):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in ["class", "id"], ["E", "a"], [None, "b"], ["I", "c"]:
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    G = read("from,to\na,b\nb,c\n", nodes=save(written(book.save), "nodes.xlsx"))
    assert dict(G.nodes(data="class")) == {"a": "E", "b": "E", "c": "I"}


ODS = """<document-content xmlns="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
 xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
 xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"
 xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0">
<office:body><office:spreadsheet><table:table table:name="cells">{}</table:table>
</office:spreadsheet></office:body></document-content>"""


def marked_ods(file):
    def cell(text, more='office:value-type="string"'):
        return f"<table:table-cell {more}><text:p>{text}</text:p></table:table-cell>"

    merged = cell("E", 'office:value-type="string" table:number-rows-spanned="2"')
    error = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    rows = [
        cell("id") + cell("class") + cell("depth"),
        cell("a") + merged + cell("1.5"),
        cell("b") + "<table:covered-table-cell/>" + cell("#DIV/0!", error),
    ]
    content = ODS.format("".join(f"<table:table-row>{row}</table:table-row>" for row in rows))
    with zipfile.ZipFile(SAVED / "edges.ods") as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(name, content if name == "content.xml" else old.read(name))


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_merged_and_error_cells_in_other_workbooks(read, save, kind):
    pytest.importorskip("python_calamine")
    nodes = SAVED / "marked.xls" if kind == "xls" else save(written(marked_ods), "marked.ods")
    G = read("from,to\na,b\n", nodes=nodes)
    assert list(G.nodes.values()) == [{"class": "E", "depth": depth} for depth in (1.5, "#DIV/0!")]


def test_matlabs_other_variables_become_attributes(read):
    variables = {"A": np.eye(4, k=1), "coor": np.arange(12).reshape(4, 3), "kind": [1, 1, 2, 2]}
    G = read(written(lambda file: scipy.io.savemat(file, variables)), "a.mat", part="A")
    assert G.nodes[2] == {"coor": [6, 7, 8], "kind": 2}


def test_konect_says_what_its_graph_is(read):
    rows = " unweighted\n% 3 2 2\n1 1\n1 2\n2 1\n"
    sizes = [
        (G.is_directed(), len(G), G.number_of_edges())
        for G in (read(f"% {kind}{rows}", "out.x") for kind in ("asym", "sym", "bip"))
    ]
    assert sizes == [(True, 2, 2), (False, 2, 1), (False, 4, 3)]


def test_directions_that_only_the_edges_give(read):
    nodes = 'node [ id 0 name "a" ] node [ id 1 name "b" ]'
    edge = 'edge [ source 1 target 0 graphics [ targetArrow "standard" ] ]'
    G = read(f'Creator "CATMAID"\ngraph [ {nodes} {edge} ]', "a.gml")
    assert (G.is_directed(), edges_of(G)) == (True, {("b", "a")})
    G = read(
        '<gexf><graph defaultedgetype="directed"><nodes><node id="a"/><node id="b"/></nodes>'
        '<edges><edge source="a" target="b" type="mutual"/></edges></graph></gexf>'
    )
    assert (G.is_directed(), edges_of(G)) == (True, {("a", "b"), ("b", "a")})


def test_pajeks_relations_stay_apart(read):
    text = '*Vertices 2\n1 "a"\n2 "b"\n*Arcs :1 "likes"\n1 2\n*Arcs :2 "fears"\n2 1\n'
    with pytest.raises(nxs.GraphFileError, match="part= among 'likes', 'fears'"):
        read(text)
    assert edges_of(read(text, part="fears")) == {("b", "a")}


def test_a_healthy_file_in_another_format_is_called_by_its_name(read):
    database = sqlite3.connect(":memory:")
    database.execute("create table edges (pre, post)")
    files = {
        "SQLite": database.serialize(),
        "R's own": gzip.compress(b"X\n\0\0\0\3\0\4\2\2\0\3\5\0"),
        "UCINET": "dl\nN=3\nformat=edgelist1\ndata:\n1 2\n",
        "DOT": "digraph G {\n a -> b\n}\n",
    }
    database.close()
    for name, content in files.items():
        with pytest.raises(nxs.GraphFileError, match=f"it is [^,]*{name}[^,]*, which is not read"):
            read(content)


def test_ids_from_parquets_folders_stay_text(tmp_path):
    table = pytest.importorskip("pandas").DataFrame({"pre": ["007", "7"], "post": ["7", "007"]})
    table.to_parquet(tmp_path / "edges", partition_cols=["pre"])
    assert edges_of(nxs.read_graph(tmp_path / "edges")) == {("007", "7"), ("7", "007")}
