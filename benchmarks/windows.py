"""Counting by the Windows wheel under Wine, against this Linux build, on each instruction set."""

import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

from harness import Data, describe_machine, duration, parser, require, table_head, table_row

from nx_simplex import Signature
from nx_simplex._runtime.instruction_sets import SUPPORTED

GRAPHS = ["er300", "bbp_l5_ttpc", "bbp_r0c10", "cortex5k", "cortex31k"]
KERNELS = SUPPORTED[::-1]
ROUNDS = 3
COUNT = """
import json, os, pathlib, sys, time, scipy.sparse, nx_simplex as nxs
from nx_simplex._runtime.instruction_sets import SUPPORTED, VARIABLE
for path in map(pathlib.Path, sys.argv[1:]):
    matrix = scipy.sparse.load_npz(path)
    for kernel in SUPPORTED:
        os.environ[VARIABLE], times = kernel, []
        nxs.simplex_signature(matrix[:50, :50])  # loads the modules
        while sum(times) < 0.5:
            started = time.perf_counter()
            signature = nxs.simplex_signature(matrix)
            times.append(time.perf_counter() - started)
        print(json.dumps([sys.platform, path.stem, kernel, min(times), signature.to_dict()]))
"""


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("python", type=Path, help="as made by .ci/windows_python")
    options = arguments.parse_args()
    data, times = Data(options.data), defaultdict(list)
    paths = [data.path(f"{name}.npz") for name in GRAPHS]
    describe_machine()
    for platform, python in ROUNDS * [("linux", sys.executable), ("win32", options.python)]:
        for line in subprocess.check_output([python, "-P", "-c", COUNT, *paths]).splitlines():
            ran_on, name, kernel, seconds, signature = json.loads(line)
            require(ran_on == platform, f"{python} runs on {ran_on}")
            data.check_signature(name, Signature.from_dict(signature))
            times[platform, name, kernel].append(seconds)

    def ratio(name: str, kernel: str) -> float:
        return float(min(times["win32", name, kernel]) / min(times["linux", name, kernel]))

    table_head("graph", *KERNELS)
    for name in GRAPHS:
        cells = (f"{duration(min(times['win32', name, k]))}, {ratio(name, k):.2f}" for k in KERNELS)
        table_row([name, *cells])
    means = (geometric_mean(ratio(name, kernel) for name in GRAPHS) for kernel in KERNELS)
    table_row(["geometric mean", *(f"{mean:.2f}" for mean in means)])


if __name__ == "__main__":
    main()
