"""The commands that draw: `report`, and `signature` with `--plot` and `--by`."""

import base64
import hashlib
import json
import shlex
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import networkx as nx
import pandas as pd
import pytest
from support import random_digraph
from support.circuits import cortex
from support.signatures import estimated

import nx_simplex as nxs
from nx_simplex._counting import exact
from nx_simplex._report.findings import findings
from nx_simplex.cli import _command_report, main
from nx_simplex.stats import _betti as betti
from nx_simplex.stats.compared import Compared, Outcome
from nx_simplex.stats.effects import Effect
from nx_simplex.stats.ladder import Null

NAMES = ["<script>alert(1)</script>", "=1+1", r"$\oops$ 神経"]


class Page(HTMLParser):
    """The tags, the text, the tables by caption and the text in the pictures of a report."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.tables, self.pictures = set(), "", {}, []
        self._tag, self._rows = None, []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self._tag = tag
        self.tags.add(tag)
        if tag == "table":
            self._rows = []
        elif tag == "tr":
            self._rows.append([])
        elif tag == "img":
            drawing = dict(attributes)["src"].removeprefix("data:image/svg+xml;base64,")
            self.pictures.append("".join(ElementTree.XML(base64.b64decode(drawing)).itertext()))

    def handle_endtag(self, tag):
        self._tag = None

    def handle_data(self, data):
        self.text += data
        if self._tag == "caption":
            self.tables[data] = self._rows
        elif self._tag == "pre":
            self.command = data
        elif self._tag in ("td", "th"):
            self._rows[-1].append(data)


@pytest.fixture
def G():
    G = random_digraph(24, 0.5, 0.3, seed=0)
    nx.set_node_attributes(G, {node: NAMES[node % 3] for node in range(23)}, "kind")
    return G


@pytest.fixture
def file(G, tmp_path):
    nx.write_graphml(G, tmp_path / "a&b.graphml")
    return str(tmp_path / "a&b.graphml")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:null models")
def test_a_report_shows_the_ladder_and_keeps_names_as_text(G, file, tmp_path, capsys):
    out = tmp_path / "out.html"
    assert main(["report", file, "--by", "kind", "-k", "3", "--seed", "5", "-o", str(out)]) == 0
    assert capsys.readouterr().out == ""
    page = Page(out)
    assert not page.tags & {"script", "link", "a", "iframe"}
    assert len(page.pictures) == 7
    assert all(
        f"kind {name}" in page.text and f"kind {name}" in page.pictures[-1] for name in NAMES
    )
    assert "Simplex signature of a&b.graphml" in page.text
    assert "in no group: 1 here" in page.text
    assert "ESTIMATE" not in page.text + "".join(page.pictures)

    table = nxs.compare_signatures(nxs.read_graph(file), k=3, seed=5).to_pandas()
    triangles = table.query("quantity == 'simplices' and d == 2")
    shown = page.tables["Fold changes: observed over the null mean"][1:4]
    assert [row[1] for row in shown] == ["density", "degrees", "reciprocity"]
    assert [float(row[2].split("\N{MULTIPLICATION SIGN}")[0]) for row in shown] == pytest.approx(
        list(triangles.ratio), abs=0.006
    )
    _, observed, _, mean, *_ = page.tables["Simplices"][3]
    assert observed == f"{nxs.simplex_counts(G)[2]:,}"
    assert float(mean.replace(",", "")) == pytest.approx(triangles["mean"].iloc[0], abs=0.5)
    strict_chain = nxs.motif_closing_ratios(G, strict=True)["chain"]
    motifs = page.tables["Share of motifs that are closed"]
    assert ["chain, strict", f"{strict_chain:.4g}"] in [row[:2] for row in motifs]


@pytest.mark.slow
def test_a_report_is_made_again_by_the_command_that_it_records(tmp_path, monkeypatch):
    circuit = cortex(60, seed=1)
    rows = [f"{u},{v},{'gap' if (u + v) % 9 == 0 else 'chemical'}" for u, v in circuit.edges]
    edges, nodes = tmp_path / "my edges.csv", tmp_path / "cells.csv"
    edges.write_text("\n".join(["pre,post,type", *rows]))
    pd.DataFrame(dict(circuit.nodes)).T.to_csv(nodes, index_label="id")
    options = "--groups layer --positions x,y --bins 3 --where type=chemical -k 2 --max-dim 3"
    out = tmp_path / "out.html"
    assert main(["report", str(edges), f"--nodes={nodes}", *options.split(), "-o", str(out)]) == 0
    page, first = Page(out), out.read_bytes()
    assert str(tmp_path) not in page.text
    for path in edges, nodes:
        assert f"{path.name}: {hashlib.sha256(path.read_bytes()).hexdigest()}" in page.text
    for text in "--where: type is chemical", "--time-limit: 3600", f"nx-simplex {nxs.__version__}":
        assert text in page.text
    assert "reciprocity, edges between groups and edges by distance, the graph has" in page.text
    assert "does not control for" not in page.text
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(page.command)[1:]) == 0
    assert out.read_bytes() == first


@pytest.mark.filterwarnings("ignore:null models")
def test_max_dim_holds_for_the_null_models_of_a_report(file, tmp_path, monkeypatch):
    counted, count = set(), exact.count

    def spy(graph, options, **more):
        counted.add(options.max_dim)
        return count(graph, options, **more)

    monkeypatch.setattr(exact, "count", spy)
    monkeypatch.setattr(_command_report, "page", lambda *_: "")
    assert main(["report", file, "-k", "2", "--max-dim", "2", "-o", str(tmp_path / "o.html")]) == 0
    assert counted == {2}


def test_a_report_marks_estimates(tmp_path, monkeypatch):
    monkeypatch.setattr(
        _command_report.SignatureCounter, "signature", lambda _, graph: estimated(graph)
    )
    assert main(["report", "-k", "0", "-o", str(tmp_path / "out.html")]) == 0
    page = Page(tmp_path / "out.html")
    assert "ESTIMATES, not counts" in page.text
    counts, probabilities, errors, contributions = ("ESTIMATE" in p for p in page.pictures[:4])
    assert (counts, probabilities, contributions, errors) == (True, True, True, False)
    for caption in ("Simplices", "p", "p-hat", "p-hat(2)"):
        assert [row[0] for row in page.tables[caption] if "≈" in row[1]] == ["3", "4"]


@pytest.mark.slow
@pytest.mark.filterwarnings("always::RuntimeWarning")
def test_a_report_repeats_its_warnings_and_says_what_it_left_out(tmp_path, capsys):
    nx.write_graphml(nx.complete_graph(4, nx.DiGraph), clique := tmp_path / "clique.graphml")
    out = tmp_path / "out.html"
    assert main(["report", str(clique), "-k", "2", "--ladder-time", "0", "-o", str(out)]) == 0
    page, (_, *said) = Page(out), capsys.readouterr().err.split("nx-simplex: warning: ")
    assert all(message.strip() in page.text for message in said)
    assert "'density', 'degrees': the constraints leave almost no freedom" in page.text
    assert "'reciprocity' are left out" in said[-1]
    assert "--ladder-time" in said[-1]
    assert "There is no finding yet" in page.text


def test_findings_use_nothing_doubtful():
    def outcome(preserve, ratios, **marks):
        effects = {d: Effect(100 * r, 100, 99, 101, r, samples=20) for d, r in ratios.items()}
        top = max(effects)
        effects[top] = replace(effects[top], **marks)
        return Outcome(preserve, None, {"simplices": effects})

    def said(**marks):
        outcomes = {
            "density": outcome((), {2: 9, 3: 1234}),
            "degrees": outcome(("degrees",), {2: 1, 3: 5.55}, **marks),
        }
        ladder = [Null(name, None, {"preserve": kept}) for name, kept in rungs.items()]
        return findings(Compared("", "", None, outcomes, {}), ladder)

    rungs = {"density": (), "degrees": ("degrees",)}

    assert said() == (
        "Against random graphs with the same degrees, the graph has 1.00 times as many 2-simplices "
        "(within the range of the random graphs) and 5.5 times as many 3-simplices. With only the "
        "same density it has 1,200 times as many 3-simplices. This does not control for cell types "
        "or distance."
    )
    for marks in {"few_simplices": True}, {"estimated": True}, {"low": 0, "high": 400}:
        assert "3-simplices" not in said(**marks)
    rungs["distances"] = "degrees", "distances"
    assert said().startswith(
        "There is no finding yet: the random graphs with the same degrees and edges by"
    )
    assert ("times" not in said().replace("many times", ""), "--time-limit" in said()) == (
        True,
        True,
    )


def test_a_quick_count_is_not_replaced_by_an_estimate_when_time_is_short(file, capsys):
    assert main(["signature", file, "--by", "kind", "--json", "--time-limit", "1e-9"]) == 0
    assert all(found["exact"] for found in json.loads(capsys.readouterr().out).values())


def test_signatures_by_attribute_as_json_and_as_a_plot(G, file, tmp_path, capsys):
    plot = tmp_path / "plot.SVG"
    assert main(["signature", file, "--by", "kind", "--json", "--plot", str(plot)]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed == {name: s.to_dict() for name, s in nxs.signatures_by(G, "kind").items()}
    assert all(name in "".join(ElementTree.parse(plot).getroot().itertext()) for name in NAMES)


def test_signatures_by_attribute_as_tables(G, file, capsys):
    assert main(["signature", file, "--by", "kind", "--max-dim", "2"]) == 0
    table = nxs.signatures_by(G, "kind", max_dim=2)["=1+1"]
    assert f"kind = =1+1\n{table}\n" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["signature", "--plot", "old.html"], "must end in one of .png"),
        (["signature", "--plot", "nowhere/plot.png"], "nowhere/plot.png: No such file"),
        (["report", "-o", "old.html", "--by", "layer"], "the nodes have 'kind'"),
        (["report", "-o", "old.html", "--groups", "kind"], "node 23 has no value for 'kind'"),
        (["report", "-o", "old.html", "--positions", "x,y"], "the attribute 'x'"),
        (["report", "-o", "old.html", "-k", "1"], "no standard deviation"),
        (["report", "-o", "a&b.graphml"], "is the input"),
    ],
)
def test_an_error_leaves_every_file_alone(arguments, message, file, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old.html").write_text("old")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main([*arguments, file]) == 1
    out, err = capsys.readouterr()
    assert out == ""
    assert message in err.splitlines()[-1]
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:null models 'reciprocity' are left out")
def test_betti_numbers_are_there_as_far_as_they_are_cheap(G, file, tmp_path, monkeypatch):
    def page():
        arguments = ["report", str(file), "-k", "2", "--ladder-time", "0", "--seed", "1"]
        assert main([*arguments, "-o", str(tmp_path / "out.html")]) == 0
        return Page(tmp_path / "out.html")

    expected = [[str(d), f"{value:,}"] for d, value in nxs.betti_numbers(G).items()]
    rows = page().tables["Betti numbers"]
    assert [row[:2] for row in rows if row[0].isdigit()] == expected
    assert any("degrees" in row for row in rows)
    monkeypatch.setattr(betti, "_SECONDS_A_SAMPLE", 1e-9)
    without_samples = page()
    assert without_samples.tables["Betti numbers"][1:] == expected
    assert "too long for the null models: density, degrees" in without_samples.text
    monkeypatch.setattr(betti, "_MOST_SIMPLICES", 10)
    assert "nx-simplex betti computes" in page().text
