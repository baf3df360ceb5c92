"""MATLAB files up to version 7. Those of version 7.3 are HDF5."""

import pickle
import subprocess
import sys
from typing import Any

from scipy.io.matlab import MatlabOpaque

from nx_simplex._tables.errors import truncated
from nx_simplex._tables.request import Listing, Request
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._arrays import add_variables, array_listing, could_be_graph
from nx_simplex.readwrite._formats.sources import Source

# SciPy's reader can crash on one damaged byte, so it runs in a process of its own. It also
# allocates whatever is declared, so that process gets only the memory that the file could need.
_LOAD = """
import contextlib, io, os, pickle, sys, warnings
sys.path[:], data = pickle.load(sys.stdin.buffer)
os.environ["OPENBLAS_NUM_THREADS"] = "1"
with contextlib.suppress(ImportError, ValueError, OSError):  # Windows has no such limits.
    import resource
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_DATA, (2**30 + 5000 * len(data),) * 2)
import scipy.io
warnings.simplefilter("error", scipy.io.matlab.MatReadWarning)
warnings.filterwarnings("error", "Unreadable variable")
warnings.filterwarnings("ignore", 'Duplicate variable name "None"')  # SciPy's name for objects
pickle.dump(scipy.io.loadmat(io.BytesIO(data)), sys.stdout.buffer)
"""


def read_mat(source: Source, request: Request) -> Listing:
    task = pickle.dumps((sys.path, source.read()))
    child = subprocess.run([sys.executable, "-P", "-c", _LOAD], input=task, capture_output=True)
    if child.returncode:
        cause = child.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
        raise truncated(f"not valid MATLAB, or too large ({cause or 'the reader crashed'})")
    variables = dict(_flattened(pickle.loads(child.stdout), ""))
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
