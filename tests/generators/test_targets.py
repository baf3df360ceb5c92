from decimal import Decimal
from fractions import Fraction as F
from itertools import product

import networkx as nx
import numpy as np
import pytest

import nx_simplex as nxs
from nx_simplex.generators.targets import parse_target, refuse_impossible


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (0.3, F(3, 10)),
        (1 / 3, F(1, 3)),
        (0.3333, F(3333, 10000)),
        (0.333333333333, F(333333333333, 10**12)),
        (2194 / 77562, F(2194, 77562)),
        (1 / 30_000_000, F(1, 30_000_000)),
        (0.1 + 0.2, F("0.30000000000000004")),
        (5e-324, F("5e-324")),
        (0.0, 0),
        (1, 1),
        (np.int64(1), 1),
        (np.float64(2 / 3), F(2, 3)),
        (np.float32(0.3), F(3, 10)),
        (np.float32(1 / 3), F(1, 3)),
        (np.float32(0.1234), F(1234, 10000)),
        (Decimal("0.3"), F(3, 10)),
        ("1/3", F(1, 3)),
        ("0.25", F(1, 4)),
    ],
)
def test_a_number_means_what_was_typed(given, meant):
    assert parse_target({2: given}) == {2: meant}


def test_a_signature_gives_its_exact_fractions(celegans):
    signature = nxs.simplex_signature(celegans)
    target = parse_target(signature)
    assert target[2] == F(3 * signature.simplices[2], signature.almost_simplices[2])
    assert list(target) == list(range(1, 9))
    assert parse_target(signature.to_dict()) == target


def test_dimensions_are_sorted_and_may_be_text():
    assert list(parse_target({"3": 0.5, np.int64(2): 0.5})) == [2, 3]


@pytest.mark.parametrize(
    ("p", "error", "words"),
    [
        ([0.5], TypeError, "must be a dict"),
        ({0: 0.5}, ValueError, "at least 1"),
        ({2.0: 0.5}, TypeError, "integer"),
        ({2: 0.5, "2": 0.5}, ValueError, "twice"),
        ({2: 1.5}, ValueError, "between 0 and 1"),
        ({2: -0.1}, ValueError, "between 0 and 1"),
        ({2: float("nan")}, ValueError, "between 0 and 1"),
        ({2: Decimal("nan")}, ValueError, "between 0 and 1"),
        ({2: "1/0"}, ValueError, "like 0.3"),
        ({2: None}, TypeError, "a number"),
        ({2: True}, TypeError, "a number"),
    ],
)
def test_a_bad_target_is_named(p, error, words):
    with pytest.raises(error, match=words):
        parse_target(p)


@pytest.mark.parametrize(
    ("p", "directed", "n", "words"),
    [
        ({1: 0.99, 2: 0.01}, True, None, "force p_2"),
        ({1: 0.99, 4: 0.5}, True, None, "force p_4"),
        ({2: 0, 4: 0.1}, True, None, "contains 2-simplices"),
        ({2: 1, 3: 0.9}, False, None, "open almost-2-simplex"),
        ({1: 0.6, 2: 0.1}, False, 100, "force p_2"),
        ({4: 0.5}, True, 4, "has 5 nodes"),
    ],
)
def test_impossible_targets_are_refused(p, directed, n, words):
    with pytest.raises(nxs.InfeasibleTargetError, match=words):
        refuse_impossible(parse_target(p), directed, n)


def test_no_real_signature_is_refused():
    graphs = nx.graph_atlas_g()
    for bits in product([0, 1], repeat=12):
        matrix = np.zeros((4, 4), bool)
        matrix[~np.eye(4, dtype=bool)] = bits
        graphs.append(nxs.SimplexGraph(matrix))
    for G in graphs:
        refuse_impossible(parse_target(nxs.simplex_signature(G)), G.is_directed(), len(G))
