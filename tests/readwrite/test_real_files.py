"""Public files as their authors saved them, and the command line."""

import json
import pickle
import re
from collections import Counter

import pytest
from support import data_path, expected_counts

import nx_simplex as nxs
from nx_simplex.cli import main

FILES = {
    "NeuronConnectFormatted.xlsx": ("celegans_varshney", {"where": {"Type": ["S", "Sp"]}}),
    "A_sendjoint.mat": ("celegans_varshney", {"part": "Ac"}),
    "herm_full_edgelist.csv": ("celegans_cook2019", {"where": {"Type": "chemical"}}),
    "left_adjacency.csv": ("larva_mb_left", {"nodes": "left_cell_labels.csv"}),
    "Supplementary-Data-S1.zip": ("larva_winding", {"part": "all-all_connectivity_matrix.csv"}),
    "connectome.L5_TTPC.synapses.csv.gz": (
        "bbp_l5_ttpc",
        {"nodes": "connectome.L5_TTPC.neurons.csv.gz"},
    ),
    "adj_r0c10.npz": ("bbp_r0c10", {"nodes": "nodes_r0c10.h5"}),
    "l4_l4_edges.h5": ("sonata_allen_l4", {"nodes": "l4_nodes.h5"}),
    "medium-test-data.flag": ("flagser_medium", {}),
    "Wiki-Vote.txt": ("wiki_vote", {}),
    "email-Eu-core.txt.gz": ("email_eu_core", {}),
    "polblogs.gt.gz": ("polblogs", {}),
    "type_to_type_connection_and_synapse_counts.csv": ("flywire_types", {}),
}


def real(name):
    options = dict(FILES[name][1])
    if "nodes" in options:
        options["nodes"] = data_path(f"files/{options['nodes']}")
    return nxs.read_graph(data_path(f"files/{name}"), **options)


@pytest.mark.parametrize("name", FILES)
def test_counts(name):
    signature = nxs.simplex_signature(real(name), max_dim=2, n_jobs=1)
    simplices, almost = expected_counts(FILES[name][0])
    assert signature.simplices == {d: simplices[d] for d in (0, 1, 2)}
    assert signature.almost_simplices == {d: almost[d] for d in (1, 2)}


def test_what_is_awkward_is_reported():
    assert real("email-Eu-core.txt.gz").report.self_loops == 642
    assert real("l4_l4_edges.h5").report.merged == 47_020 - 9_417
    assert nxs.read_graph(data_path("files/polblogs.gml")).number_of_edges() == 19_021


def test_classes_from_pandas_hdf5():
    classes = Counter(value for _, value in real("adj_r0c10.npz").nodes(data="synapse_class"))
    assert set(classes) == {"EXC", "INH"}
    assert classes["EXC"] > 4 * classes["INH"]


def test_the_command_takes_the_options_and_prints_the_report(save, capsys):
    path = save("x:y:n:kind\na:b:2:S\nb:a:2:Sp\nb:c:1:S\nc:d:9:EJ\n")
    nodes = save("who,class\na,E\nb,E\nc,I\nz,I\n", "nodes.csv")
    flags = "--source x --target 1 --weight n --min-weight 4 --where kind=S,Sp --undirected"
    flags += " --delimiter : --header --layout edges --node-id who --json"
    assert main(["signature", str(path), "--nodes", str(nodes), *flags.split()]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["simplices"] == {"0": 4, "1": 1}
    assert "repeated rows merged: 1" in err


def test_an_error_has_its_file_and_options_as_attributes(save):
    path = save("0 1\n1 0\n")
    with pytest.raises(nxs.GraphFileError) as caught:
        nxs.read_graph(path)
    for error in caught.value, pickle.loads(pickle.dumps(caught.value)):
        assert (error.path, str(error)) == (str(path), caught.value.args[0])
        assert error.options == (("layout", "edges"), ("layout", "matrix"))


def test_the_command_names_its_own_flags(save, capsys):
    assert main(["signature", str(save("0 1\n1 0\n"))]) == 1
    assert capsys.readouterr().err.endswith("with --layout edges or --layout matrix\n")
    assert main(["signature", str(save("giver,taker\na,b\nb,c\nc,a\n"))]) == 1
    assert capsys.readouterr().err.endswith("with --header or --no-header\n")
    assert main(["signature", str(save("pre,post,a where=\n1,2,3\n")), "--where", "x=1"]) == 1
    assert re.search("--where names no column.*'a where='", capsys.readouterr().err)
    assert main(["signature", "--min-weight", "3"]) == 1
    assert "--min-weight says how to read a FILE" in capsys.readouterr().err


@pytest.mark.parametrize(
    "options",
    [{"where": "a"}, {"min_weight": "5"}, {"min_weight": float("nan")}, {"layout": "list"},
     {"directed": "no"}, {"delimiter": "ab"}, {"source": 1.5}, {"node_id": "id"}, {"nodes": 3}],
)  # fmt: skip
def test_wrong_arguments(read, options):
    with pytest.raises((TypeError, ValueError), match=next(iter(options))):
        read("pre,post\na,b\n", **options)
