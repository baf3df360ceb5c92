"""What `import nx_simplex as nxs` gives, and what each name loads."""

import doctest
import inspect
import subprocess
import sys
from importlib.metadata import version

import pytest

import nx_simplex as nxs

CLASSES = [name for name in nxs.__all__ if inspect.isclass(getattr(nxs, name))]


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_has_its_public_name_and_its_examples_run(name):
    """pytest looks for examples only in the module that a class calls its own."""
    assert getattr(nxs, name).__module__ == "nx_simplex"
    for examples in doctest.DocTestFinder().find(getattr(nxs, name), module=False, globs={}):
        assert not doctest.DocTestRunner().run(examples).failed


def test_the_version_is_that_of_the_distribution():
    assert nxs.__version__ == version("nx-simplex")


def test_a_count_loads_no_other_subsystem():
    code = """import sys, nx_simplex as nxs
nxs.simplex_signature(nxs.datasets.celegans())
print(*sys.modules)"""
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    ours = "generators", "stats", "drawing", "homology", "readwrite", "_tables.infer"
    others = "scipy.spatial", "scipy.optimize", "scipy.special", "pandas", "pyarrow", "matplotlib"
    assert "nx_simplex._counting" in loaded
    assert not {*(f"nx_simplex.{name}" for name in ours), *others} & set(loaded)
