import pytest

import nx_simplex as nxs


@pytest.fixture
def save(tmp_path):
    def save(content, name="graph.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    def read(content, name="graph.csv", **options):
        return nxs.read_graph(save(content, name), **options)

    return read
