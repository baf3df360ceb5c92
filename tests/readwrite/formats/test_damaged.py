"""What the fuzzer found, and a short run of it."""

from itertools import islice, product

import fuzz_files
import pytest
import scipy.io
from files_support import EDGES, MATRIX, SAMPLES, edges_of, written

import nx_simplex as nxs


@pytest.mark.slow
def test_damaged_files_give_a_graph_or_a_refusal(tmp_path):
    outcomes = {
        (name, fuzz_files.check(path, options) is not None)
        for name, path, options in islice(fuzz_files.cases(tmp_path, seed=0), 1000)
    }
    # Some damage is harmless, so each format must have been both read and refused.
    assert outcomes == set(product(fuzz_files.OURS, [True, False]))


@pytest.mark.parametrize(
    ("name", "at", "byte"),
    [
        ("a.mat", 0xB0, 0),  # a type that SciPy has no table for, which crashes it
        ("a.mat", 0xB4, 0),  # a length, so that values are taken for a tag
        ("a.mat", 0xB8, 99),  # a row outside the matrix
        ("nested.mat", 0xA3, 0x10),  # a shape that would take 6 GB
    ],
)
def test_damaged_matlab_elements(read, name, at, byte):
    content = bytearray(SAMPLES[name]())
    content[at] = byte
    with pytest.raises(nxs.GraphFileError, match=r"damaged[^\n]*\Z"):
        read(bytes(content), name)


def test_a_version_4_matlab_file_that_declares_too_much(read):
    content = written(lambda file: scipy.io.savemat(file, {"A": MATRIX}, format="4"))
    assert edges_of(read(content, "a.mat")) == EDGES
    with pytest.raises(nxs.GraphFileError, match="damaged"):
        read(content[:4] + (10**9).to_bytes(4, "little") * 2 + content[12:], "a.mat")
