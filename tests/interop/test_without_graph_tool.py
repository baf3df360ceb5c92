import sys

import networkx as nx
import pytest

import nx_simplex as nxs


def test_a_missing_graph_tool_says_where_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "graph_tool", None)
    with pytest.raises(nxs.MissingExtraError, match="conda-forge"):
        nxs.to_graph_tool(nx.path_graph(2))
    with pytest.raises(TypeError, match="not Graph"):
        nxs.from_graph_tool(nx.path_graph(2))
