"""Delimited text as people save it. Each case runs with pyarrow and with `csv` alone."""

from collections import defaultdict

import numpy as np
import pytest
from files_support import edges_of

import nx_simplex as nxs
from nx_simplex.readwrite._formats import text as text_format

pytestmark = pytest.mark.usefixtures("parser")

CLEAN = "source,target,weight\nA,B,3\nB,C,1.5\nC,A,2\nA,NA,4\nB,NA,1\n"
EDGES = {("A", "B"), ("B", "C"), ("C", "A"), ("A", "NA"), ("B", "NA")}
STRONG = EDGES - {("B", "C"), ("B", "NA")}
BODY = CLEAN.partition("\n")[2]


@pytest.fixture(params=["csv", "pyarrow"])
def parser(request, monkeypatch):
    if request.param == "csv":
        monkeypatch.delattr(text_format.Text, "_columns")


SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-32": CLEAN.encode("utf-32"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no final break": CLEAN.strip(),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and tabs": CLEAN.replace(",", "\t").replace(".", ","),
    "decimal commas and spaces": BODY.replace(",", " ").replace(".", ","),
    "pipes": CLEAN.replace(",", "|"),
    "aligned": CLEAN.replace(",", "  \t "),
    "padded": CLEAN.replace(",", " \xa0, "),
    "quoted": '"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1],
    "comments": '# it"s, a, comment\n% another\n' + CLEAN.replace("\nC", "\n# x,y,1\n\n  \nC"),
    "commented header": "# A graph\n# weight target source\n"
    + "".join(" ".join(row.split(",")[::-1]) + "\n" for row in BODY.split()),
    "title": "Table S1. Synapses from A to B\n\n" + CLEAN,
    "title in a sheet": "Table S1,,\n,,\nExported:,today,\nNeurons,,Size\n" + CLEAN + ",,\n,,\n",
    "title in whitespace": "Edges from A to B\n" + CLEAN.replace(",", " "),
    "title and no header": "Synapses\n" + BODY,
    "sep": "sep=;\n" + CLEAN.replace(",", ";"),
    "units": CLEAN.replace("weight\n", "weight\n(name),(name),(count)\n"),
    "no units": CLEAN.replace("weight\n", "weight\n-,-,(count)\n"),
    "total": CLEAN + "Total,,11.5\n",
    "two files joined": CLEAN.replace("\nC", "\nsource,target,weight\nC"),
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "no header": BODY,
    "unusual header": "Sender cell,Other cell,n\n" + BODY,
    "row numbers": ",source,target,weight\n"
    + "".join(f"{i},{row}\n" for i, row in enumerate(BODY.split())),
    "row numbers from R": '"source" "target" "weight"\n'
    + "".join(f'"{i}" {row.replace(",", " ")}\n' for i, row in enumerate(BODY.split(), 1)),
    "networkx": "".join(
        "{} {} {{'weight': {}, 'x': 1}}\n".format(*row.split(",")) for row in BODY.split()
    ),
    "matrix": ",A,B,C,NA\nA,0,3,0,4\nB,0,0,1.5,1\nC,2,0,0,0\nNA,0,0,0,0\n",
    "matrix of blanks": "pre\\post;A;B;C;NA\nA;;3;;4\nB;;;1,5;1\nC;2;;;\nNA;;;;\n",
    "matrix with short rows": ",A,B,C,NA\nA,,3,,4\nB,,,1.5,1\nC,2\nNA\n",
    "matrix with a title": "Fig,,,,\n,,,,\n,A,B,C,NA\nA,,3,,4\nB,,,1.5,1\nC,2,,,\nNA,,,,\n,,,,\n",
    "matrix below group labels": "Cells,Head,,,\n,A,B,C,NA\nA,,3,,4\nB,,,1.5,1\nC,2,,,\nNA,,,,\n",
    "matrix with small letters above": ",a,b,c,na\nA,,3,,4\nB,,,1.5,1\nC,2,,,\nNA,,,,\n",
    "matrix in another order": ",NA,C,B,A\nB,1,1.5,0,0\nA,4,0,3,0\nNA,0,0,0,0\nC,0,0,0,2\n",
    "matrix from R": "A B C NA\nA 0 3 0 4\nB 0 0 1.5 1\nC 2 0 0 0\nNA 0 0 0 0\n",
    "matrix with a header only": "A,B,C,NA\n0,3,0,4\n0,0,1.5,1\n2,0,0,0\n0,0,0,0\n",
    "matrix with row labels only": "A,0,3,0,4\nB,0,0,1.5,1\nC,2,0,0,0\nNA,0,0,0,0\n",
    "matrix with a marked diagonal": ",A,B,C,NA\nA,-,3,0,4\nB,0,-,1.5,1\nC,2,0,-,0\nNA,0,0,0,-\n",
    "matrix from crosstab": "source,A,B,C,NA\nA,0,3,0,4\nB,0,0,1.5,1\nC,2,0,0,0\nNA,,,,\n",
}  # fmt: skip


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_graph(read, way):
    G = read(SAVED[way])
    assert (set(G), edges_of(G)) == ({"A", "B", "C", "NA"}, EDGES)
    assert edges_of(read(SAVED[way], min_weight=2)) == STRONG


@pytest.mark.parametrize(
    "text",
    [
        "0 1 0 0\n0 0 2 0\n0 0 0 0\n0 0 0 0\n",
        ",1,,\n,,2,\n,,,\n,,,\n",
        "\t1\t\t\n\t\t2\t\n\t\t\t\n\t\t\t\n",
        "0,1,0,0,\n0,0,2,0,\n0,0,0,0,\n0,0,0,0,\n",
        "0,1,2,3\n0,1,0,0\n0,0,2,0\n0,0,0,0\n0,0,0,0\n",
        ",0,1,2,3\n0,0,1,0,0\n1,0,0,2,0\n2,0,0,0,0\n3,0,0,0,0\n",
        ",X0,X1,X2,X3\n0,0,1,0,0\n1,0,0,2,0\n2,0,0,0,0\n3,0,0,0,0\n",
        "0;1\u202f250,5;0;0\n0;0;2\xa0000;0\n0;0;0;0\n0;0;0;0\n",
        "Adjacency matrix\n0 1 0 0\n0 0 -2 0\n0 0 0 0\n0 0 0 0\n",
        "Adjacency matrix,,,\n,,,\n0,1,0,0\n0,0,2,0\n0,0,0,0\n0,0,0,0\n",
        "FALSE,TRUE,FALSE,FALSE\nFALSE,FALSE,TRUE,FALSE\n" + "FALSE,FALSE,FALSE,FALSE\n" * 2,
    ],
)
def test_matrices_without_names(read, text):
    G = read(text)
    assert (list(G), edges_of(G)) == ([0, 1, 2, 3], {(0, 1), (1, 2)})


def test_a_first_row_of_blanks_is_a_node(read):
    assert edges_of(read(",,,\n1,,,\n,1,,\n,,1,\n")) == {(1, 0), (2, 1), (3, 2)}


def test_nodes_may_be_called_source_and_target(read):
    assert edges_of(read(",source,target\nsource,0,1\ntarget,0,0\n")) == {("source", "target")}
    assert len(read("pre1,post1\npre2,post1\npre1,post2\n")) == 4
    assert len(edges_of(read("node1 node2\nnode2 node3\nnode3 node1\n"))) == 3


@pytest.mark.parametrize(
    "header",
    [
        "weight,TARGET,Source", "count,To,From", "weight,post,pre", "w,dst,src",
        "syn_count,post_root_id,pre_root_id", "weight,bodyId_post,bodyId_pre",
        "WEIGHT,BODYID_POST,BODYID_PRE", "Nbr,Neuron 2,Neuron 1", "n,ToNodeId,FromNodeId",
        "n,TONODEID,FROMNODEID", "n,post_pt_root_id,pre_pt_root_id", "n,Postsynaptic,Presynaptic",
    ],
)  # fmt: skip
def test_usual_columns_in_any_position(read, header):
    G = read(f"type_pre,{header},type_post\nx,5,2,1,y\nx,5,3,1,y\n")
    assert edges_of(G) == {(1, 2), (1, 3)}


def test_columns_by_name_or_position(read):
    text = "x,y,z,t\n1,2,3,9\n4,5,6,1\n"
    assert edges_of(read(text, source="Z", target=0, weight="t", min_weight=2)) == {(3, 1)}
    assert edges_of(read(text.partition("\n")[2], source=2, target="0")) == {(3, 1), (6, 4)}


@pytest.mark.parametrize(
    ("cells", "labels"),
    [
        (["720575940621039145", "720575940621039146"], [720575940621039145, 720575940621039146]),
        (["18446744073709551615", "-3"], [-3, 2**64 - 1]),
        (["007", "7"], ["007", "7"]),
        (["0x1F", "31"], ["0x1F", "31"]),
        (["-0", "0"], ["-0", "0"]),
        (["+5", "5"], ["+5", "5"]),
        (["1.0", "2.000000000000000000e+00"], [1, 2]),
        (["1e+05", "3"], [3, 100000]),
        (["1.10", "1.1"], ["1.1", "1.10"]),
        (["nan", "None"], ["None", "nan"]),
        (["e\u0301", '"a,""b"""'], ['a,"b"', "\xe9"]),
    ],
)
def test_ids_stay_exact(read, cells, labels):
    a, b = cells
    G = read(f"pre,post\n{a},{b}\n{b},{a}\n")
    assert list(G) == labels
    assert G.number_of_edges() == 2


def test_ids_that_differ_in_spelling_are_pointed_out(read):
    assert "nearly equal" not in str(read(CLEAN).report)
    for other in "a", "A.", "\uff21":
        G = read(f"{CLEAN}{other},B,1\n")
        assert len(G) == 5
        assert f"different nodes: 'A', {other!r}" in str(G.report)


@pytest.mark.parametrize("weight", ["NaN", "n/a", "#DIV/0!", "about 3"])
def test_a_first_edge_with_a_word_for_its_weight_is_no_header(read, weight):
    assert edges_of(read(BODY.replace("3", weight))) == EDGES


def test_a_line_break_in_the_first_row(read):
    assert edges_of(read('A,"B\nb",3\nA,C,1\nC,D,2\nD,A,2\n')) >= {("A", "B\nb"), ("A", "C")}


@pytest.mark.parametrize("weights", [("1.250", "3.000"), ("0.250", "3"), ("1.25", "3")])
def test_decimal_points_between_semicolons(read, weights):
    G = read("pre;post;weight\na;b;{}\nb;c;{}\n".format(*weights), min_weight=2)
    assert edges_of(G) == {("b", "c")}


@pytest.mark.parametrize("weights", [("1.250", "3.000"), ("1.234", "3"), ("1.23456", "3")])
def test_decimal_points_between_tabs(read, weights):
    G = read("pre\tpost\tweight\na\tb\t{}\nb\tc\t{}\n".format(*weights), min_weight=2)
    assert edges_of(G) == {("b", "c")}


def test_the_report_accounts_for_every_row(read):
    rows = ["a,b,3,x", "a,b,2,x", "b,a,4,x", "c,c,9,x", "d,e,9,y", "a,f,0,x", ",,,"]
    text = "\n".join(["pre,post,syn_count,kind", *rows, ""])
    G = read(text, min_weight=5, where={"kind": "x"})
    assert (list(G), edges_of(G)) == (["a", "b", "c", "f"], {("a", "b")})
    r = G.report
    counts = r.edges, r.merged, r.below_min_weight, r.self_loops, r.filtered, r.incomplete
    assert (r.rows, counts, r.isolated_nodes) == (7, (1, 1, 2, 1, 1, 1), 2)
    assert "repeated rows merged: 1" in str(r)
    assert read(text).report.zero_weight == 1
    assert ("a", "f") in edges_of(read(text, min_weight=0))


@pytest.mark.parametrize("least", [None, 3])
@pytest.mark.parametrize("directed", [True, False])
def test_each_count_of_the_report_against_brute_force(read, least, directed):
    rows = np.random.default_rng(0).integers([12, 12, 3, 4], size=(300, 4)).tolist()
    text = "pre,post,weight,kind\n" + "".join("{},{},{},{}\n".format(*row) for row in rows)
    r = read(text + ",,,\n", where={"kind": [1, 2, 3]}, min_weight=least, directed=directed).report
    matching = [(u, v, weight) for u, v, weight, kind in rows if kind]
    kept = [row for row in matching if row[2] or least]
    pairs = defaultdict(list)
    for u, v, weight in kept:
        if u != v:
            pairs[(u, v) if directed else frozenset((u, v))].append(weight)
    assert (r.rows, r.incomplete, r.filtered) == (301, 1, 300 - len(matching))
    assert r.zero_weight == len(matching) - len(kept)
    assert r.self_loops == sum(u == v for u, v, _ in kept)
    assert r.merged == sum(len(weights) - 1 for weights in pairs.values())
    assert r.below_min_weight == sum(sum(weights) < (least or 0) for weights in pairs.values())
    assert r.edges == sum(sum(weights) >= (least or 0) for weights in pairs.values())


def test_sums(read):
    assert len(edges_of(read("pre,post,weight\na,b,0.7\na,b,0.1\n", min_weight=0.8))) == 1
    assert edges_of(read("pre,post\na,b\nb,c\na,b\n", min_weight=2)) == {("a", "b")}
    both_ways = "pre,post,weight\na,b,2\nb,a,2\nb,c,3\n"
    assert read(both_ways, min_weight=4, directed=False).number_of_edges() == 1
    assert read(",a,b\na,0,2\nb,2,0\n", min_weight=4, directed=False).number_of_edges() == 0
    assert edges_of(read('pre,post,weight\na,b,"1,200.5"\nb,c,9\n', min_weight=10)) == {("a", "b")}
    assert edges_of(read("pre;post;weight\na;b;1.200,5\nb;c;1,200\n", min_weight=9)) == {("a", "b")}


def test_where_compares_numbers_and_reports_near_misses(read):
    text = "pre,post,layer,kind\na,b,5,gap\nb,c,5.0,Gap\nc,d,6,gap\nd,e,4,gap\n"
    assert len(edges_of(read(text, where={"Layer": 5}))) == 2
    G = read(text, where={"layer": ["5", np.int64(6)], "kind": "gap"})
    assert edges_of(G) == {("a", "b"), ("c", "d")}
    assert "also holds 'Gap'" in str(G.report)


def test_a_rectangular_matrix(read):
    G = read(",x,y\na,1,0\nb,0,2\nc,0,0\n", layout="matrix")
    assert (len(G), edges_of(G)) == (5, {("a", "x"), ("b", "y")})


def test_options_settle_what_is_ambiguous(read):
    square = "0 1 1\n2 0 1\n1 2 1\n"
    assert len(edges_of(read(square, layout="edges"))) == 3
    assert len(edges_of(read(square, layout="matrix"))) == 6
    odd = "giver,taker\n" + BODY.translate(dict.fromkeys(b"12345.")).replace(",\n", "\n")
    assert edges_of(read(odd, header=True)) == EDGES
    assert len(read(odd, header=False)) == 6
    assert edges_of(read("pre:post\na:b\n", delimiter=":")) == {("a", "b")}


LONG_IDS = "pre,post\n" + "".join(f"{7 * 10**17 + i},{7 * 10**17 + i + 1}\n" for i in range(5))
REFUSED = [
    ("0 1 1\n2 0 1\n1 2 1\n", {}, 'layout="edges" or layout="matrix"'),
    ("giver,taker\na,b\nb,c\nc,a\n", {}, "header=True or header=False"),
    ("x,y,z,t\na,b,c,d\ne,f,g,5\n", {"header": True}, "source= and target="),
    ("pre,post,from,to\n1,2,3,4\n", {}, "source= and target="),
    ("source,weight\na,1\nb,2\n", {}, "source= and target="),
    (CLEAN, {"source": "nope", "target": "target"}, "'nope'.*'weight'"),
    (CLEAN, {"where": {"nope": 1}}, "'nope'.*'weight'"),
    (CLEAN, {"where": {"source": "a"}}, "keeps nothing.*'A'"),
    (CLEAN, {"part": "x"}, "part= does not apply"),
    ("pre,post,size\na,b,7\n", {"min_weight": 5}, "'size' with weight="),
    (CLEAN.replace("1.5", "many"), {"min_weight": 1}, "line 3, 'many'"),
    ('pre,post,weight\na,b,"1,234"\n', {"min_weight": 2}, "decimals or thousands"),
    ("pre;post;weight\na;b;1.250\nb;c;7\n", {"min_weight": 2}, "'1.250'.*decimals or thousands"),
    ("pre\tpost\tweight\na\tb\t1.400\nb\tc\t7\n", {"min_weight": 2}, "decimals or thousands"),
    ("pre,post\n6.48E+17,6.49E+17\n", {}, r"6.48E\+17 was rounded"),
    ("pre;post\n6,48E+17;abc\n", {}, "was rounded"),
    ("pre,post\n1.23457E+11,5\n", {}, "was rounded"),
    ("pre,post\n720575940621039104.0,5\n", {}, "was rounded"),
    ("pre,post\n1,2\n#N/A,5\n", {}, "#N/A"),
    (CLEAN + ",B,1\n", {}, "line 7 has nothing in the column 'source'"),
    (CLEAN + "A,,1\n", {}, "line 7 has nothing in the column 'target'"),
    (CLEAN + "A,B,C,1\n", {}, "line 7 has 4 cells"),
    (CLEAN + "A,B", {}, "truncated"),
    (CLEAN + "A,B,", {}, "truncated"),
    (CLEAN + 'A,"B', {}, "truncated"),
    (CLEAN + "\0" * 300, {}, "truncated"),
    (CLEAN.encode("utf-16")[:-1], {}, "truncated"),
    (LONG_IDS[:-5], {}, "truncated"),
    ("source,targ", {}, "truncated"),
    ("1 2\n2 3\n3 4\n4", {}, "truncated"),
    ("0 1 0 0 1\n0 0 1 0 1\n1 0 0 0 2\n", {}, "truncated"),
    (",a,b,c,d\na,0,1,0,0\nb,0,0,1,0\n", {}, "truncated"),
    (",a,b,c,d\na,0,1,0,0\nb,0,0,1,0\nc,0,0,0,0\nd,0,1", {}, "truncated"),
    (",a,b,c,d\n", {}, "source= and target="),
    (",a,b,c\na,0,1,0\nb,0,0,NaN\nc,0,0,0\n", {}, "line 3, cell 4.*'NaN'"),
    (",a,a,c\na,0,1,0\na,0,0,1\nc,0,0,0\n", {}, "more than one row or column for 'a'"),
    ("", {}, "empty"),
    ("# nothing\n", {}, "empty"),
    ("a\nb\nc\n", {}, "one cell"),
    ("word\n", {}, "one cell"),
    ("<!DOCTYPE html>\n<p>Sign in</p>\n", {}, "web page"),
    (bytes(range(256)) * 4, {}, "neither text"),
]


@pytest.mark.parametrize(("text", "options", "cause"), REFUSED, ids=range(len(REFUSED)))
def test_refusals_name_the_cause(read, text, options, cause):
    with pytest.raises(nxs.GraphFileError, match=cause) as caught:
        read(text, **options)
    assert "graph.csv: " in str(caught.value)
