"""`nx-simplex signature` with several files, thresholds and CSV."""

import csv
import json

import pytest

from nx_simplex.cli import main


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "=a.csv").write_text("pre,post,weight\na,b,1\nb,c,5\na,c,5\n")
    (tmp_path / "b.csv").write_text("pre,post\na,b\n")
    (tmp_path / "nodes.csv").write_text('id,class\na,@E\nb,@E\nc,"x;=1"\n')


def test_several_files_as_text_json_and_csv(capsys):
    main(["signature", "=a.csv", "b.csv"])
    assert "\n\nfile = b.csv\n" in capsys.readouterr().out
    main(["signature", "--json", "=a.csv", "b.csv"])
    printed = json.loads(capsys.readouterr().out)
    assert {name: data["simplices"]["1"] for name, data in printed.items()} == {
        "=a.csv": 3,
        "b.csv": 1,
    }
    main(["signature", "=a.csv", "b.csv", "--csv", "--max-dim", "1"])
    assert capsys.readouterr().out.splitlines() == [
        "graph,d,simplices,almost_simplices,probability,contribution",
        "'=a.csv,0,3,,,",
        "'=a.csv,1,3,6,0.5,0.5",
        "b.csv,0,2,,,",
        "b.csv,1,1,2,0.5,0.5",
    ]


def test_groups_and_thresholds_are_columns(capsys):
    options = ["--nodes", "nodes.csv", "--by", "class", "--thresholds", "2,1", "--csv"]
    main(["signature", "=a.csv", *options])
    out = capsys.readouterr().out
    rows = [row for row in csv.DictReader(out.splitlines()) if row["d"] == "1"]
    assert [(r["group"], r["threshold"], r["simplices"]) for r in rows] == [
        ("'@E", "1", "1"),
        ("'@E", "2", "0"),
    ]
    assert '"x;=1"' in out


def test_thresholds_need_weights(capsys):
    assert main(["signature", "=a.csv", "b.csv", "--thresholds", "auto"])
    assert "b.csv: --thresholds needs weights" in capsys.readouterr().err


def test_one_figure_for_all_files(tmp_path):
    pytest.importorskip("matplotlib")
    main(["signature", "=a.csv", "b.csv", "--plot", "a.svg"])
    assert all(text in (tmp_path / "a.svg").read_text("utf-8") for text in ("b.csv", "d = 2"))


def test_a_report_shows_thresholds_if_there_are_weights(tmp_path):
    pytest.importorskip("matplotlib")
    main(["report", "=a.csv", "-k", "0", "-o", "a.html"])
    assert "<tr><td>5</td><td>2</td><td>0.3333</td>" in (tmp_path / "a.html").read_text("utf-8")
    main(["report", "b.csv", "-k", "0", "-o", "b.html"])
    assert "Minimum weight" not in (tmp_path / "b.html").read_text("utf-8")
