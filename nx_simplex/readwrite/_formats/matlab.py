"""MATLAB files up to version 7. Those of version 7.3 are HDF5."""

import pickle
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from subprocess import PIPE, Popen
from typing import Any

import psutil
from scipy.io.matlab import MatlabOpaque

from nx_simplex._tables.errors import truncated
from nx_simplex._tables.request import Listing, Request
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._arrays import add_variables, array_listing, could_be_graph
from nx_simplex.readwrite._formats.sources import Source

_WATCH_SECONDS = 0.05
# SciPy's reader can crash on one damaged byte, so it runs in a process of its own. It also
# allocates whatever is declared, so that process may take only the memory that the file could need.
_LOAD = """
import contextlib, io, os, pickle, sys, warnings
sys.path[:], data = pickle.load(sys.stdin.buffer)
os.environ["OPENBLAS_NUM_THREADS"] = "1"
with contextlib.suppress(ImportError):  # Windows leaves no core files.
    import resource
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
import scipy.io
warnings.simplefilter("error", scipy.io.matlab.MatReadWarning)
warnings.filterwarnings("error", "Unreadable variable")
warnings.filterwarnings("ignore", 'Duplicate variable name "None"')  # SciPy's name for objects
pickle.dump(scipy.io.loadmat(io.BytesIO(data), spmatrix=False), sys.stdout.buffer)
"""


def read_mat(source: Source, request: Request) -> Listing:
    variables = dict(_flattened(_load(source.read()), ""))
    names = [name for name, value in variables.items() if value.dtype.kind in "biufc"]
    if request.part is None:
        names = [name for name in names if could_be_graph(variables[name].shape)] or names
    if not names:
        raise GraphFileError("it holds no array of numbers, and MATLAB's objects are not read")
    name = request.choose(names, "variable of numbers")
    request.notes.append(f"read the variable {name!r}")
    listing = array_listing(variables[name], request)
    add_variables(listing, variables, request)
    return listing


def _load(data: bytes) -> Any:
    command, limit = [sys.executable, "-P", "-c", _LOAD], 2**30 + 5000 * len(data)
    with (
        Popen(command, stdin=PIPE, stdout=PIPE, stderr=PIPE) as child,
        ThreadPoolExecutor(1) as pool,
    ):
        try:
            reply = pool.submit(child.communicate, pickle.dumps((sys.path, data)))
            while wait([reply], _WATCH_SECONDS).not_done:
                if _resident_bytes(child.pid) > limit:
                    raise truncated("not valid MATLAB, as it declares more than it could hold")
        finally:
            child.kill()
    output, errors = reply.result()
    if child.returncode:
        cause = errors.decode(errors="replace").strip().rpartition("\n")[2][:200]
        raise truncated(f"not valid MATLAB, or too large ({cause or 'the reader crashed'})")
    return pickle.loads(output)


def _resident_bytes(pid: int) -> int:
    """With its children, since on Windows an environment's Python only launches the real one."""
    try:
        process = psutil.Process(pid)
        return sum(each.memory_info().rss for each in [process, *process.children()])
    except psutil.Error:  # It has ended.
        return 0


def _flattened(fields: dict[str, Any], prefix: str) -> list[tuple[str, Any]]:
    """The arrays, with the fields of a struct as "struct/field"."""
    found = []
    for name, value in fields.items():
        # An object, such as a string or a table, is only numbers that refer to hidden data.
        if name.startswith("__") or not hasattr(value, "dtype") or isinstance(value, MatlabOpaque):
            continue
        if value.dtype.names and value.size == 1:
            inner = dict(zip(value.dtype.names, value.item(), strict=True))
            found += _flattened(inner, f"{prefix}{name}/")
        else:
            found.append((prefix + name, value))
    return found
