"""Run the same work again and again, each time killed one step later in its saving.

Usage: killed_runs.py counts|samples FOLDER. Each checkpoint in FOLDER is named after its step.
"""

import itertools
import os
import signal
import sys

from support.tasks import HEAVY, KARATE

import nx_simplex as nxs
from nx_simplex._runtime import executor


def die_at(step):
    steps, write = itertools.count(1), os.write

    def maybe_die(*_):
        if next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    def write_in_pieces(descriptor, data):
        # A kill can tear a long write, but not one within the first page.
        if os.lseek(descriptor, 0, os.SEEK_CUR):
            maybe_die()
            data = data[: max(len(data) // 2, 200)]
        return write(descriptor, data)

    os.write, os.fsync = write_in_pieces, maybe_die
    executor._SAVE_SECONDS = 0


def main(work, folder):
    nxs.simplex_counts(HEAVY)  # Loads what each child would otherwise load.
    step = 0
    while True:
        step += 1 + step // 3
        if not (child := os.fork()):
            die_at(step)
            options = {"n_jobs": 1, "checkpoint": f"{folder}/{step}"}
            if work == "counts":
                nxs.simplex_signature(HEAVY, **options)
            else:
                nxs.null_models(KARATE, 5, "degrees", seed=1, **options)
            os._exit(0)
        if (status := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])) != -signal.SIGKILL:
            return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
