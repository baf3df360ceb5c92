"""A CSV of ten million rows: `read_graph` against `pandas.read_csv` alone.

The target is a ratio of at most 4.
"""

import argparse
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.csv
from harness import best_time, describe_machine, duration, in_turns, require, table_head, table_row

import nx_simplex as nxs

NODES = 140_000  # about the neurons of a fly's brain
MIN_WEIGHT = 5
ROUNDS = 10


def label_sets(rng: np.random.Generator) -> dict[str, Any]:
    numbers = np.arange(NODES)
    return {
        "0 to n": numbers,
        "18 digits": 720_575_940_600_000_000 + rng.choice(60_000_000, NODES, replace=False),
        "names": [f"neuron_{number}" for number in numbers],
    }


def time_once(work: Callable[[], object]) -> float:
    return best_time(work, seconds=0)[0]


def main() -> None:
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("--rows", type=int, default=10_000_000)
    rows = arguments.parse_args().rows
    rng = np.random.default_rng(0)
    # Rows are in no order, which is the hard case, and a pair may repeat.
    pairs = rng.integers(NODES**2, size=rows)[rng.integers(rows, size=rows)]
    sources, targets = np.divmod(pairs, NODES)
    weights = rng.geometric(0.3, rows)
    real = sources != targets
    sums = np.bincount(np.unique(pairs[real], return_inverse=True)[1], weights[real])
    nodes = np.count_nonzero(np.bincount(np.concatenate([sources, targets])))

    describe_machine()
    table_head("ids", "rows", "min_weight", "pandas.read_csv", "read_graph", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "synapses.csv")
        for kind, labels in label_sets(rng).items():
            ids = pyarrow.array(labels)
            columns = {"pre": ids.take(sources), "post": ids.take(targets), "syn_count": weights}
            options = pyarrow.csv.WriteOptions(quoting_style="none")
            pyarrow.csv.write_csv(pyarrow.table(columns), path, options)
            require(len(pd.read_csv(path)) == rows, "pandas read another number of rows")
            del columns
            for least in (None, MIN_WEIGHT):
                read = partial(nxs.read_graph, path, min_weight=least)
                parse = partial(pd.read_csv, path)
                timers = {"pandas": partial(time_once, parse), "ours": partial(time_once, read)}
                peer, ours = in_turns(timers, ROUNDS).values()
                G = read()
                expected = int(nodes), int(np.count_nonzero(sums >= (least or 0)))
                require((len(G), G.number_of_edges()) == expected, f"{G} is not {expected}")
                times = duration(peer), duration(ours), f"{ours / peer:.2f}"
                table_row([kind, f"{rows:,}", least or "none", *times])


if __name__ == "__main__":
    main()
