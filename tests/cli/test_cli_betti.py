import json

import pytest

from nx_simplex.cli import main


def test_the_table_of_celegans(capsys):
    assert main(["betti", "--min-dim", "1", "--max-dim", "2"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "d  Betti number",
        "1           183",
        "2           249",
        "Over the field of 2 elements.",
    ]


def test_json_and_bounds_of_a_file(tmp_path, capsys):
    (path := tmp_path / "pair.csv").write_text("source,target\na,b\nb,a\n")
    assert main(["betti", str(path), "--json", "--coeff", "3"]) == 0
    expected = {"directed": True, "coeff": 3, "betti": {"0": 1, "1": 1}}
    assert json.loads(capsys.readouterr().out) == expected
    assert main(["betti", str(path), "--bounds", "--undirected"]) == 0
    assert capsys.readouterr().out.startswith("d  at least  at most\n0         1        1\n1  ")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--coeff", "4"], "--coeff must be a prime"),
        (["--memory-limit", "-1"], "--memory-limit must be positive, not -1"),
        (["--memory-limit", "0.0001"], "a larger --memory-limit, or --bounds"),
        (["--time-limit", "1e-9"], "a longer --time-limit"),
    ],
)
def test_errors_name_flags(flags, message, capsys):
    assert main(["betti", *flags]) == 1
    out, err = capsys.readouterr()
    assert (out, message in err) == ("", True)
