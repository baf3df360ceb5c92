"""The time of a new process that makes one call, beside one that only imports the libraries."""

import subprocess
import sys
import time
from functools import partial

from harness import describe_machine, duration, in_turns, table_head, table_row

LIBRARIES = "import networkx, scipy.sparse"
_WORM = "import nx_simplex as nxs; G = nxs.datasets.celegans()"
PROGRAMS = {
    f"`{LIBRARIES}`": LIBRARIES,
    "`simplex_signature`": f"{_WORM}; assert nxs.simplex_signature(G).simplices[7] == 155",
    "`betti_numbers`": f"{_WORM}; assert nxs.betti_numbers(G)[2] == 249",
    "`null_models`, direct": f"{_WORM}; assert len(nxs.null_models(G, 1, preserve=())) == 1",
}


def seconds(program: str) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", program], check=True)
    return time.perf_counter() - started


def main() -> None:
    describe_machine()
    times = in_turns({name: partial(seconds, code) for name, code in PROGRAMS.items()}, rounds=15)
    table_head("first call on *C. elegans*", "time", "ratio")
    for name, taken in times.items():
        table_row([name, duration(taken), f"{taken / times[f'`{LIBRARIES}`']:.2f}"])


if __name__ == "__main__":
    main()
