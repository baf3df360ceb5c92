"""The Windows wheel under Wine, against this Linux build, on each instruction set."""

import json
import os
import subprocess
import sys
from functools import partial
from pathlib import Path

from harness import (
    Data,
    describe_machine,
    duration,
    in_turns,
    parser,
    require,
    table_head,
    table_row,
)

from nx_simplex import Signature
from nx_simplex._runtime.instruction_sets import SUPPORTED, VARIABLE

GRAPHS = ["er300", "bbp_l5_ttpc", "bbp_r0c10", "cortex5k", "cortex31k"]
COUNT = """
import json, sys, time, scipy.sparse, nx_simplex as nxs
matrix, times = scipy.sparse.load_npz(sys.argv[1]), []
while sum(times) < 1:
    started = time.perf_counter()
    signature = nxs.simplex_signature(matrix)
    times.append(time.perf_counter() - started)
print(json.dumps([sys.platform, min(times), signature.to_dict()]))
"""


def seconds(data: Data, name: str, kernel: str, platform: str, python: str) -> float:
    command = [python, "-P", "-c", COUNT, str(data.path(f"{name}.npz"))]
    printed = subprocess.check_output(command, env=os.environ | {VARIABLE: kernel})
    ran_on, taken, signature = json.loads(printed)
    require(ran_on == platform, f"{python} runs on {ran_on}")
    data.check_signature(name, Signature.from_dict(signature))
    return float(taken)


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("python", type=Path, help="as made by .ci/windows_python")
    options = arguments.parse_args()
    data, pythons = Data(options.data), {"linux": sys.executable, "win32": str(options.python)}
    describe_machine()
    kernels = SUPPORTED[::-1]
    table_head("graph", *(f"{kernel}: Linux, Windows, ratio" for kernel in kernels))
    for name in GRAPHS:
        cells = []
        for kernel in kernels:
            timers = {p: partial(seconds, data, name, kernel, p, pythons[p]) for p in pythons}
            linux, windows = in_turns(timers, rounds=3).values()
            cells.append(f"{duration(linux)}, {duration(windows)}, {windows / linux:.2f}")
        table_row([name, *cells])


if __name__ == "__main__":
    main()
