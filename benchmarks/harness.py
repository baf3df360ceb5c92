"""What the benchmarks share: their graphs, right answers, timing and tables."""

import argparse
import json
import platform
import resource
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any, TypeVar

import scipy.sparse as sp

from nx_simplex._runtime.arguments import thread_count
from nx_simplex._runtime.instruction_sets import chosen

T = TypeVar("T")


class Data:
    """Graphs as NAME.npz, and their counts in expected.json, in any of some folders."""

    def __init__(self, folders: Iterable[Path]) -> None:
        self.folders = [path for folder in folders for path in (folder, folder / "graphs")]

    def path(self, file_name: str) -> Path:
        for folder in self.folders:
            if (folder / file_name).exists():
                return folder / file_name
        sys.exit(f"{file_name} is in none of the --data folders")

    def matrix(self, name: str) -> Any:
        return sp.load_npz(self.path(f"{name}.npz"))

    def expected(self, name: str, field: str) -> dict[int, int]:
        stored = json.loads(self.path("expected.json").read_text())[name][field]
        return {int(d): count for d, count in stored.items()}

    def check(self, name: str, field: str, counts: Mapping[int, int]) -> None:
        require(dict(counts) == self.expected(name, field), f"wrong {field} of {name}: {counts}")

    def check_signature(self, name: str, signature: Any) -> None:
        for field in "simplices", "almost_simplices":
            self.check(name, field, getattr(signature, field))


def parser(description: str | None) -> argparse.ArgumentParser:
    """A command line with --data; pass its value to `Data`."""
    result = argparse.ArgumentParser(description=description)
    result.add_argument(
        "--data", type=Path, nargs="+", required=True, metavar="FOLDER", help=Data.__doc__
    )
    return result


def require(condition: bool, complaint: str) -> None:
    if not condition:
        sys.exit(f"benchmark failed: {complaint}")


def best_time(work: Callable[[], T], seconds: float = 2.0) -> tuple[float, T]:
    """The shortest of as many runs as start within `seconds`, and the last result."""
    times: list[float] = []
    while True:
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
        if sum(times) >= seconds:
            return min(times), result


def in_turns(
    timers: Mapping[str, Callable[[], float]], rounds: int = 5, enough: float = 20.0
) -> dict[str, float]:
    """The least seconds that each timer gives. They take turns, as a shared host's load changes.

    One whose times add up to `enough` has no further turn.
    """
    times: dict[str, list[float]] = {name: [] for name in timers}
    for _ in range(rounds):
        for name, timer in timers.items():
            if sum(times[name]) < enough:
                times[name].append(timer())
    return {name: min(each) for name, each in times.items()}


def in_new_process(work: Callable[..., T], *arguments: object) -> T:
    """For work that reports its own `peak_megabytes`."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    status = Path("/proc/self/status")
    if status.exists():  # getrusage would include the parent's peak from before exec.
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def describe_machine() -> None:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = (line.split(":")[1].strip() for line in lines if line.startswith("model name"))
    model = next(models, platform.machine())
    print(f"{model}, {thread_count(None)} cores, {chosen()}, Python {platform.python_version()}")


def table_head(*headings: str) -> None:
    print()
    table_row(headings)
    table_row(["---"] * len(headings))


def table_row(cells: Sequence[object]) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"
