"""One graph, saved in each way that users of R and pandas do, is read right or refused.

A refusal must name an option that then gives the right graph.
"""

import io
import tarfile
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import nx_simplex as nxs

pd = pytest.importorskip("pandas")

# As in saved/from_r.R.
PRE, POST = np.array([0, 0, 1, 2, 3, 4, 5, 1, 2]), np.array([1, 2, 2, 3, 0, 5, 0, 4, 0])
WEIGHT = np.array([3, 1, 2, 7, 1, 4, 2, 1, 5])
NAMES = {
    "plain": ["ADAL", "ADAR", "AVAL", "AVAR", "RIML", "RIMR"],
    "awkward": ["PN-1", "PN-2", "KC a", "3rd", "MBON 01", "5-HT"],
    "ids": [11, 12, 13, 25, 140, 1600],
}
MATRICES = "matrix", "logical", "rewritten", "bare", "bare_frame", "crosstab", "floats"
with tarfile.open(Path(__file__).parent / "saved" / "from_r.tar.xz") as archive:
    FROM_R = {file.name.removesuffix(".txt"): archive.extractfile(file).read() for file in archive}


def frames(nodes):
    pre, post = (pd.Categorical.from_codes(end, nodes) for end in (PRE, POST))
    edges = pd.DataFrame({"pre": pre, "post": post, "weight": WEIGHT})
    synapses = edges.loc[edges.index.repeat(WEIGHT), ["pre", "post"]].reset_index(drop=True)
    counts = pd.crosstab(synapses.pre, synapses.post)
    return {
        "edges": edges,
        "pairs": pd.DataFrame(edges[["pre", "post"]].to_numpy()),
        "synapses": synapses,
        "long": counts.stack().reset_index(),
        "melted": counts.reset_index().melt("pre"),
        "crosstab": counts,
        "matrix": pd.DataFrame(counts.to_numpy(), nodes, nodes),
        "floats": pd.DataFrame(counts.to_numpy(float), nodes, nodes),
        "logical": pd.DataFrame(counts.to_numpy() > 0, nodes, nodes),
        "bare": pd.DataFrame(counts.to_numpy()),
    }


def from_pandas():
    labels = {"both": (True, True), "columns": (False, True), "rows": (True, False)}
    labels["none"] = False, False
    for kind, nodes in NAMES.items():
        for (form, frame), writer, label in product(frames(nodes).items(), ",;\t", labels):
            index, header = labels[label]
            text = frame.to_csv(sep=writer, index=index, header=header)
            yield f"{kind}-{form}-{writer!r}-{label}", text.encode()


def is_right(G, name):
    kind, form, *_ = name.split("-")
    # A matrix may have lost its labels, or have only those that R rewrote.
    is_matrix = form in MATRICES or (form == "counts" and G.report.rows == len(PRE))
    has_names = set(G) == set(NAMES[kind])
    if len(G) != 6 or not (has_names or is_matrix):
        return False
    nodes = NAMES[kind] if has_names else list(G)
    weights = {(u, v): w for u, v, w in G.edges(data="weight")}
    found = [weights.get((nodes[u], nodes[v]), 0) for u, v in zip(PRE, POST, strict=True)]
    if form in ("pairs", "logical"):
        return len(weights) == len(PRE) and 0 not in found
    return len(weights) == len(PRE) and found == list(WEIGHT / (4 if form == "fractions" else 1))


def remedies(error):
    """The options that it suggests, with the columns that a user might choose."""
    for option in error.options:
        if option.value is not None:
            yield {option.name: option.value}
        elif option.name == "source":
            yield from ({"source": first, "target": first + 1} for first in (0, 1))


def outcome(read, name, options=None):
    """The options that give the right graph, or None."""
    options = options or {}
    try:
        return options if is_right(read(**options), name) else None
    except nxs.GraphFileError as error:
        more = (options | new for new in remedies(error) if options.keys().isdisjoint(new))
        tried = (outcome(read, name, each) for each in more if not {"layout", "source"} <= {*each})
        return next(filter(None, tried), None)


def is_plain(name):
    """Whether its labels say all that is needed."""
    _, form, *_, labels = name.split("-")
    if form in MATRICES or form == "counts":
        return labels in ("both", "corner")
    return form not in ("pairs", "unnamed_long") and labels in ("both", "corner", "columns")


@pytest.mark.parametrize("tool", ["R", "pandas"])
def test_a_file_is_read_right_or_refused_with_an_option_that_works(tool, read):
    wrong, refused = [], []
    for name, content in FROM_R.items() if tool == "R" else from_pandas():
        options = outcome(lambda content=content, **o: read(content, **o), name)
        wrong += [name] * (options is None)
        refused += [name] * bool(options and is_plain(name))
    assert (wrong, refused) == ([], [])


@pytest.mark.parametrize("index_col", [None, 0])
def test_so_is_a_frame_that_pandas_read_from_such_a_file(index_col):
    saved = FROM_R | dict(from_pandas())
    wrong = []
    for name, content in saved.items():
        if name.split("-")[2] in ("csv", "','") and name.endswith("both"):
            frame = pd.read_csv(io.BytesIO(content), index_col=index_col)
            options = outcome(lambda frame=frame, **o: nxs.from_table(frame, **o), name)
            wrong += [name] * (options is None)
    assert wrong == []


@pytest.mark.parametrize("kind", NAMES)
def test_so_is_a_frame_that_was_never_saved(kind):
    for form, frame in frames(NAMES[kind]).items():
        options = outcome(lambda frame=frame, **o: nxs.from_table(frame, **o), f"{kind}-{form}")
        assert options == {} or (options and form == "pairs"), form
