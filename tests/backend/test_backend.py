"""The package as a NetworkX backend."""

import inspect
import logging
import os
import re
import subprocess
import sys
from importlib.metadata import entry_points

import networkx as nx
import pytest

import nx_simplex as nxs
from nx_simplex.algorithms import dispatch
from nx_simplex.backend import FUNCTIONS, NETWORKX_FUNCTIONS

# What each call needs besides a graph.
ARGUMENTS = {
    "almost_simplices": (2,),
    "closing_counts": (2,),
    "position_table": (2,),
    "q_graph": (3, 0, 4),
    "representative_cycles": (3,),
    "signatures_by": ("club",),
    "simplex_array": (2,),
    "simplex_profile": (None, "reciprocal"),
    "simplices": (2,),
    "skeleton_subgraph": (2,),
}


def run_python(code, **environment):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("NETWORKX_")}
    command = [sys.executable, "-W", "error", "-c", code]
    result = subprocess.run(command, env=inherited | environment, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.split()


@pytest.fixture
def compiled_calls(monkeypatch):
    """The names of the package's compiled functions, as they are called."""
    calls = []
    for name in FUNCTIONS:
        getattr(nxs, name)  # An algorithm registers itself when it is loaded.
    for name, function in list(dispatch.COMPILED.items()):

        def spy(*args, name=name, function=function):
            calls.append(name)
            return function(*args)

        monkeypatch.setitem(dispatch.COMPILED, name, spy)
    return calls


@pytest.fixture
def priority():
    priorities = nx.config.backend_priority
    algos, keys = priorities.algos, set(priorities)
    yield priorities
    priorities.algos = algos
    for name in set(priorities) - keys:
        del priorities[name]


def test_both_entry_points_are_installed():
    interface = entry_points(group="networkx.backends")["simplex"].load()
    info = entry_points(group="networkx.backend_info")["simplex"].load()()
    assert info["backend_name"] == nxs.SimplexGraph.__networkx_backend__ == "simplex"
    for name in nxs.__all__:
        getattr(nxs, name)  # An algorithm registers itself when it is loaded.
    assert set(info["functions"]) == {*dispatch.COMPILED, *NETWORKX_FUNCTIONS}
    for name in info["functions"]:
        assert callable(getattr(interface, name))
        assert "simplex" in nx.utils.backends._registered_algorithms[name].backends
    assert not hasattr(interface, "pagerank")


def test_networkx_documents_the_backend():
    assert "Weights and multigraphs are not supported" in nx.clustering.__doc__


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("is_converted", [False, True])
def test_each_call_is_compiled_unless_the_reference_is_asked_for(
    name, is_converted, compiled_calls
):
    def call(**options):
        G = nx.karate_club_graph()
        G = G.to_directed() if name in ("position_table", "simplex_profile") else G
        G = nxs.SimplexGraph(G, weight=True) if is_converted else G
        result = getattr(nxs, name)(G, *ARGUMENTS.get(name, ()), **options)
        if isinstance(result, nxs.SimplexGraph):
            return sorted(result.to_networkx().edges)
        if name == "persistence":
            return {d: bars.tolist() for d, bars in result.items()}
        if name == "simplex_array":
            return sorted(result.tolist())
        if hasattr(result, "to_csv"):
            return result.to_csv()
        return sorted(result) if inspect.isgenerator(result) else result

    reference = call(backend="networkx")
    assert compiled_calls == []
    assert call() == call(backend="simplex") == reference
    assert compiled_calls.count(name) == 2


@pytest.mark.parametrize(
    ("listed", "is_compiled"),
    [
        ([], True),
        (["networkx"], False),
        (["simplex", "networkx"], True),
        (["networkx", "simplex"], False),
    ],
)
def test_the_global_priority_is_honoured(listed, is_compiled, compiled_calls):
    with nx.config(backend_priority=listed):
        assert nxs.simplex_counts(nx.complete_graph(3)) == {0: 3, 1: 3, 2: 1}
    assert bool(compiled_calls) == is_compiled


def test_the_backend_option_beats_the_priority(priority, compiled_calls):
    priority.algos = ["simplex"]
    nxs.simplex_counts(nx.path_graph(3), backend="networkx")
    priority.algos = ["networkx"]
    nxs.simplex_signature(nx.path_graph(3), backend="simplex")
    assert compiled_calls == ["simplex_signature"]


@pytest.mark.parametrize(("general", "own"), [("simplex", "networkx"), ("networkx", "simplex")])
def test_a_function_can_have_its_own_priority(general, own, priority, compiled_calls):
    priority.algos = [general]
    priority["almost_simplex_counts"] = [own]
    nxs.almost_simplex_counts(nx.path_graph(3))
    nxs.simplex_signature(nx.path_graph(3))
    assert compiled_calls == ["almost_simplex_counts" if own == "simplex" else "simplex_signature"]


@pytest.mark.parametrize(
    ("variable", "value", "expected"),
    [
        ("NETWORKX_BACKEND_PRIORITY", "simplex", ["triangles", "simplex_counts"]),
        ("NETWORKX_BACKEND_PRIORITY_ALGOS", "networkx,simplex", []),
    ],
)
def test_the_priority_can_come_from_the_environment(variable, value, expected):
    code = """
import logging, networkx as nx, nx_simplex as nxs

class Printer(logging.Handler):
    def emit(self, record):
        if record.getMessage().startswith("Using backend 'simplex'"):
            print(record.args[1])

G, count = nx.complete_graph(3), nxs.simplex_counts
from nx_simplex.algorithms.dispatch import COMPILED
compiled = COMPILED["simplex_counts"]
COMPILED["simplex_counts"] = lambda *given: print("simplex_counts") or compiled(*given)
logging.getLogger("networkx").addHandler(Printer())
logging.getLogger("networkx").setLevel(logging.DEBUG)
assert nx.triangles(G) == {0: 1, 1: 1, 2: 1} and count(G)[2] == 1
"""
    assert run_python(code, **{variable: value}) == expected


def test_calls_leave_the_configuration_and_the_graph_alone():
    G = nx.path_graph(3)
    before = repr(nx.config)
    with nx.config(cache_converted_graphs=True):
        nxs.simplex_signature(G)
    assert repr(nx.config) == before
    assert not G.__networkx_cache__


def test_an_unknown_backend_is_named():
    with pytest.raises(ValueError, match="not 'simplx'"):
        nxs.simplex_counts(nx.path_graph(3), backend="simplx")


@pytest.mark.parametrize(
    "view_of",
    [
        lambda G: G,
        lambda G: G.subgraph([0, 1, 2]),
        lambda G: G.reverse(copy=False),
        lambda G: G.to_undirected(as_view=True),
        lambda G: G.copy(as_view=True),
        lambda G: nx.subgraph_view(G, filter_node=lambda v: v < 3),
    ],
)
@pytest.mark.parametrize("listed", [[], ["simplex"]])
def test_views_are_never_stale(view_of, listed, priority, caplog):
    caplog.set_level(logging.DEBUG, "networkx")
    priority.algos = listed
    G = nx.path_graph(4, nx.DiGraph)
    view = view_of(G)
    for triangles, change in [(0, G.add_edge), (1, G.remove_edge), (0, G.add_edge)]:
        assert nxs.simplex_counts(view).get(2, 0) == triangles
        expected = nx.clustering(view, backend="networkx")
        assert nx.clustering(view) == nx.clustering(view, backend="simplex") == expected
        assert bool(expected[0]) == triangles
        change(0, 2)
    served = re.findall("Using backend 'simplex' for call to .clustering", caplog.text)
    assert len(served) == (6 if listed else 3)


def test_a_simplex_graph_can_fall_back_to_networkx():
    graph = nxs.SimplexGraph(nx.path_graph(3))
    with nx.config(fallback_to_nx=False), pytest.raises(NotImplementedError):
        nx.shortest_path_length(graph, 0, 2)
    with nx.config(fallback_to_nx=True):
        assert nx.shortest_path_length(graph, 0, 2) == 2


@pytest.mark.parametrize("modules", ["networkx, nx_simplex", "nx_simplex, networkx"])
def test_importing_is_light_and_silent(modules):
    code = f"""
import sys, {modules}
loaded = [name for name, module in sys.modules.items() if hasattr(module, "__file__")]
print(*(m for m in loaded if m.split(".")[0] in ("nx_simplex", "numpy", "scipy", "tqdm")))
assert networkx.triangles(networkx.complete_graph(3), 0, backend="simplex") == 1
assert nx_simplex.simplex_counts(networkx.complete_graph(3))[2] == 1
"""
    assert sorted(run_python(code)) == [
        "nx_simplex",
        "nx_simplex._migrations",
        "nx_simplex._migrations.pickles",
        "nx_simplex._version",
        "nx_simplex.backend",
    ]


def test_the_package_can_be_what_imports_networkx():
    code = "from nx_simplex import datasets, simplex_counts as f; print(f(datasets.celegans())[0])"
    assert run_python(code) == ["279"]
