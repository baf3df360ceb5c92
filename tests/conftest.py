import networkx as nx
import pytest

import nx_simplex as nxs
from nx_simplex._runtime import instruction_sets


@pytest.fixture(autouse=True)
def restore_backend_priority():
    """In NetworkX 3.4, leaving ``with nx.config(...)`` does not."""
    before = list(nx.config.backend_priority.algos)
    yield
    nx.config.backend_priority.algos = before


@pytest.fixture(params=["portable", "avx2", "avx512"])
def instruction_set(request, monkeypatch):
    if request.param not in instruction_sets.SUPPORTED:
        pytest.skip(f"this processor has no {request.param}")
    monkeypatch.setenv(instruction_sets.VARIABLE, request.param)
    return request.param


@pytest.fixture(params=["simplex", "networkx"])
def backend(request):
    return request.param


@pytest.fixture
def celegans():
    return nxs.datasets.celegans()
