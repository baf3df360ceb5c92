"""Feeds damaged files to `read_graph` for a bounded time.

    PYTHONPATH=tests python tests/readwrite/fuzz_files.py SECONDS [SEED [NAME...]]

A file must give a graph that its report describes, or a one-line `GraphFileError`. Text must give
the same with pyarrow as with `csv` alone.
The file being read stays on disk, in case of a crash.
"""

import faulthandler
import random
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path
from unittest import mock

from files_support import BIG, SAMPLES

import nx_simplex as nxs
from nx_simplex.graph import edges_of, nodes_of
from nx_simplex.readwrite._formats import text

TEXTS = {
    "names.csv": 'Title\n\nfrom;to;weight;kind\n"a";b;1,5;x\nb ;"c;d";2;y\n# note\nc;NA;;x\nd;;;\n',
    "ids.txt": f"# a b\n{BIG} 1\n1\t20\n20  {BIG}\n300 1\n",
    "quoted.csv": 'pre,post,weight,x\n1,2,0.25,"{""a"", 1}"\n2,30,1e3,""\n30,1,7,z\n',
    "labelled.csv": ",a,b,c,d\na,0,1,,2\nb,,,3,\nc,1,0,0,0\nd,,,,\n",
    "plain.tsv": "0\t1\t0\t0\n0\t0\t2\t0\n1\t0\t0\t1\n0\t0\t0\t0\n",
    "bands.csv": ",,Pre,,\n,,a,b,c\nPost,a,,1,2\n,b,3,,\n,c,,4,\n,,a,b,c\n",
    "a.net": '*Vertices 3\n1 "a" 0.5 0.5\n2 b\n*Arcs\n1 2 3\n*Edges\n2 3\n*Arcslist\n3 1 2\n',
    "nodes.csv": "id,class,depth\n0,E,1.5\n1,I,\n2,E,NA\n3,E,2\n",
}
# The formats whose parsers, or most of whose checks, are ours. The others can be named:
# a MATLAB file takes a new process.
OURS = [
    *TEXTS, "edges.csv", "a.flag", "a.mtx", "a.gt", "a.graphml", "a.gml", "a.npy", "a.npz",
]  # fmt: skip
TOKENS = [
    *(bytes([byte]) for byte in b",;\t \n\"#%'-.e0019\0\r\xff[]<>/"),
    b"", b"\n\n", b'""', b",,", b"NA", b"nan", b"1e999", b"6.48E+17", b"9" * 30, b"x" * 30,
    "\ufeff".encode(), "\xa0".encode(), "\xb2".encode(), b"source", b"dim 1\n", b"\xff" * 8,
]  # fmt: skip
OPTIONS = [
    *[{}] * 4, {"min_weight": 2}, {"directed": False}, {"layout": "matrix"}, {"layout": "edges"},
    {"header": True}, {"header": False}, {"source": 1, "target": 0}, {"where": {2: [1, 2]}},
]  # fmt: skip


def mutated(content, rng):
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        at, length = rng.randint(0, len(content)), rng.choice([0, 1, 1, 2, 8, 30])
        start = rng.randint(0, len(content))
        new = rng.choice([*rng.choices(TOKENS, k=3), rng.randbytes(length), content[start:][:20]])
        length = rng.choice([length, len(new)])
        content = content[:at] + new + content[at + length :]
    return content[: rng.randint(0, len(content))] if rng.random() < 0.1 else content


def outcome(path, options):
    try:
        G = nxs.read_graph(path, **options)
    except nxs.GraphFileError as error:
        assert "\n" not in str(error)  # noqa: PT017
        return None
    r = G.report
    lost = [r.filtered, r.incomplete, r.zero_weight, r.self_loops, r.merged, r.below_min_weight]
    assert min(lost) >= 0
    assert (r.nodes, r.edges, r.directed) == (len(G), G.number_of_edges(), G.is_directed())
    assert len(G) > 10**6 or len(set(G)) == len(G)
    return (
        (len(G), r.rows, *lost),
        list(nodes_of(G).labels[:99]),
        edges_of(G).indices.tolist(),
        edges_of(G).sources().tolist(),
    )


def check(path, options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = outcome(path, options)
        if path.name in TEXTS or path.suffix in (".csv", ".flag"):
            with mock.patch.object(text.Text, "_columns", text.Grid._columns):
                assert found == outcome(path, options), "pyarrow and csv disagree"
    return found


def cases(folder, seed, names=OURS):
    """An endless run of (name of the damaged file, path, options)."""
    rng = random.Random(seed)
    originals = {name: TEXTS[name].encode() if name in TEXTS else SAMPLES[name]() for name in names}
    while True:
        name = rng.choice(names)
        path, content = folder / name, mutated(originals[name], rng)
        path.write_bytes(content)
        if name == "nodes.csv":
            graph = rng.choice(["edges.csv", "a.flag"])
            (folder / graph).write_bytes(SAMPLES[graph]())
            yield name, folder / graph, {"nodes": path}
        else:
            yield name, path, rng.choice(OPTIONS if name in TEXTS else OPTIONS[:6])


def main(seconds, seed="0", *names):
    faulthandler.enable()
    folder, findings = Path(tempfile.mkdtemp(prefix="fuzz-")), set()
    print(f"files are in {folder}", flush=True)
    stop, count = time.process_time() + float(seconds), 0
    for name, path, options in cases(folder, int(seed), names or OURS):
        count += 1
        try:
            check(path, options)
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            if (where := (path.name, Path(frame.filename).name, frame.lineno)) not in findings:
                findings.add(where)
                content = (folder / name).read_bytes()
                print(f"{where} {error!r}\n    {options} {content[:300]!r}", flush=True)
        if time.process_time() > stop:
            break
    print(f"{count:,} files, {len(findings)} findings")
    return bool(findings)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
