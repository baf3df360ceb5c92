"""The report: its default run on a whole brain, and its growth at ten times the edges.

Each row is a new process, with its imports and the reading of the file. One unit is the time that
pynads takes on bbp_r0c10.
"""

import re
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from harness import (
    Data,
    describe_machine,
    duration,
    in_new_process,
    parser,
    peak_megabytes,
    require,
    table_head,
    table_row,
)
from peers import time_unit
from scaling import from_edges

from nx_simplex.cli import main as command

MOST_UNITS, MOST_MEGABYTES = 10, 2000
RING_NODES = 13_000, 130_000
# At ten times the edges. Time grows a little faster, as the graph leaves the caches.
MOST_GROWTH = 15


def ring(n: int, path: Path) -> None:
    """Nodes with about 20 edges each, to near ones, so that the simplices grow as the edges do."""
    rng = np.random.default_rng(0)
    sources = rng.integers(n, size=21 * n)
    targets = (sources + rng.laplace(0, 60, len(sources)).round().astype(int)) % n
    label = rng.permutation(n)
    sp.save_npz(path, from_edges(label[sources], label[targets], n))


def report(arguments: list[str]) -> float:
    require(command(["report", *arguments]) == 0, "the command failed")
    return peak_megabytes()


def row(path: Path, flags: list[str], folder: Path, unit: float) -> tuple[float, float, str]:
    """The seconds, the megabytes and the page."""
    output, started = folder / "report.html", time.perf_counter()
    megabytes = in_new_process(report, [str(path), "--seed", "1", "-o", str(output), *flags])
    seconds, page = time.perf_counter() - started, output.read_text()
    converged = re.findall(r"<li>(\w+): [^<]*(?:drawn directly|that converged)", page)
    require(converged[:2] == ["density", "degrees"], f"{path.stem} has only {converged}")
    cost = duration(seconds), f"{seconds / unit:.2f}", f"{megabytes:.0f}"
    table_row(
        [path.stem, f"{sp.load_npz(path).nnz:,}", " ".join(flags), ", ".join(converged), *cost]
    )
    return seconds, megabytes, page


def whole_brain(data: Data, folder: Path, unit: float) -> None:
    seconds, megabytes, page = row(data.path("brain3m.npz"), [], folder, unit)
    for count in data.expected("brain3m", "simplices").values():
        require(f">{count:,}<" in page, f"the page lacks the count {count:,}")
    require(seconds <= MOST_UNITS * unit, f"brain3m took over {MOST_UNITS} units")
    require(megabytes <= MOST_MEGABYTES, f"brain3m took over {MOST_MEGABYTES} MB")


def growth(folder: Path, unit: float) -> None:
    """Without the rungs that a budget of time would give only the smaller graph."""
    costs = []
    for n in RING_NODES:
        ring(n, folder / "ring.npz")
        costs.append(row(folder / "ring.npz", ["--ladder-time", "0"], folder, unit)[:2])
    slower, larger = np.divide(costs[1], costs[0])
    print(f"\nTen times the edges: {slower:.1f} times the time, {larger:.1f} times the memory.")
    require(max(slower, larger) <= MOST_GROWTH, "the cost grows faster than the edges")


def main() -> None:
    arguments, parts = parser(__doc__), ["brain", "growth"]
    arguments.add_argument("--only", nargs="+", choices=parts, default=parts)
    options = arguments.parse_args()
    data = Data(options.data)
    describe_machine()
    unit = time_unit(data)
    print(f"\nOne unit is {duration(unit)}.")
    table_head("graph", "edges", "flags", "null models that converged", "time", "units", "MB")
    with tempfile.TemporaryDirectory() as folder:
        if "brain" in options.only:
            whole_brain(data, Path(folder), unit)
        if "growth" in options.only:
            growth(Path(folder), unit)


if __name__ == "__main__":
    main()
