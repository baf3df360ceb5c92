"""The commands that draw: `report`, and `signature` with `--plot` and `--by`."""

import base64
import json
import statistics
from html.parser import HTMLParser
from xml.etree import ElementTree

import networkx as nx
import pytest
from support import random_digraph
from support.signatures import estimated

import nx_simplex as nxs
from nx_simplex.cli import _command_report, main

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
def test_a_report_compares_with_both_controls_and_keeps_names_as_text(G, file, tmp_path, capsys):
    out = tmp_path / "out.html"
    assert main(["report", file, "--by", "kind", "-k", "3", "--seed", "5", "-o", str(out)]) == 0
    assert capsys.readouterr().out == ""
    page = Page(out)
    assert not page.tags & {"script", "link", "a", "iframe"}
    assert len(page.pictures) == 5
    assert all(name in page.text and name in page.pictures[-1] for name in NAMES)
    assert "Simplex signature of a&b.graphml" in page.text
    assert str(tmp_path) not in page.text
    assert "in no group: 1 here" in page.text
    assert "ESTIMATE" not in page.text + "".join(page.pictures)

    observed = nxs.simplex_counts(G)[2]
    expected = [2, observed]
    for preserve in ((), ("degrees",)):
        models = nxs.null_models(G, 3, preserve=preserve, seed=5)
        counts = [nxs.simplex_counts(H)[2] for H in models]
        mean, std = statistics.mean(counts), statistics.stdev(counts)
        expected += [mean, std, (observed - mean) / std]
    shown = " ".join(page.tables["Simplices"][3]).replace("±", "").replace(",", "").split()
    assert list(map(float, shown)) == pytest.approx(expected, rel=0.05, abs=0.05)
    assert int(shown[1]) == observed
    strict_chain = nxs.motif_closing_ratios(G, strict=True)["chain"]
    assert page.tables["Share of motifs that are closed"][5][1] == f"{strict_chain:.4g}"


def test_a_report_marks_estimates(tmp_path, monkeypatch):
    monkeypatch.setattr(
        _command_report.SignatureCounter, "signature", lambda _, graph: estimated(graph)
    )
    assert main(["report", "-k", "0", "-o", str(tmp_path / "out.html")]) == 0
    page = Page(tmp_path / "out.html")
    assert "ESTIMATES, not counts" in page.text
    assert all("ESTIMATES" in picture for picture in page.pictures[:3])
    for caption in ("Simplices", "p", "p-hat", "p-hat(2)"):
        assert [row[0] for row in page.tables[caption] if "≈" in row[1]] == ["3", "4"]


@pytest.mark.filterwarnings("always::RuntimeWarning")
def test_a_report_repeats_the_warnings_about_its_controls(tmp_path, capsys):
    nx.write_graphml(nx.complete_graph(4), tmp_path / "clique.graphml")
    out = tmp_path / "out.html"
    assert main(["report", str(tmp_path / "clique.graphml"), "-k", "2", "-o", str(out)]) == 0
    page = Page(out)
    assert capsys.readouterr().err.split("nx-simplex: warning: ")[1].strip() in page.text
    assert page.tables["Simplices"][2] == ["1", "6", "6", "n/a", "6", "n/a"]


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
