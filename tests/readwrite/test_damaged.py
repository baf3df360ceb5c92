"""What the fuzzer found, and a short run of it."""

from itertools import islice

import fuzz_files
import pytest
import scipy.io
from files_support import EDGES, MATRIX, SAMPLES, edges_of, written

import nx_simplex as nxs


def test_damaged_files_give_a_graph_or_a_refusal(tmp_path):
    for path, options, _ in islice(fuzz_files.cases(tmp_path, seed=0), 500):
        fuzz_files.check(path, options)


# SciPy's reader crashes on an element of a type that it has no table for.
@pytest.mark.parametrize(
    ("name", "at", "byte", "cause"),
    [
        ("a.mat", 0xB0, 0, "unknown type 0"),
        ("a.mat", 0xB0, 14, "unknown type 14"),
        ("a.mat", 0xB1, 255, "unknown type"),
        ("a.mat", 0xB4, 0, "damaged"),  # a length, so that values are taken for a tag
        ("a.mat", 0x91, 8, "stops before its end"),  # complex, without imaginary parts
        ("nested.mat", 0xA3, 0x7F, "too short for its shape"),
    ],
)
def test_damaged_matlab_elements(read, name, at, byte, cause):
    content = bytearray(SAMPLES[name]())
    content[at] = byte
    with pytest.raises(nxs.GraphFileError, match=cause):
        read(bytes(content), name)


def test_a_version_4_matlab_file_that_declares_too_much(read):
    content = written(lambda file: scipy.io.savemat(file, {"A": MATRIX}, format="4"))
    assert edges_of(read(content, "a.mat")) == EDGES
    with pytest.raises(nxs.GraphFileError, match="stops before its end"):
        read(content[:4] + (10**9).to_bytes(4, "little") * 2 + content[12:], "a.mat")
