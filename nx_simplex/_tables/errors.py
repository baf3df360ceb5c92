"""The limits on a file's size, and the errors that all formats share."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from itertools import islice

from nx_simplex.exceptions import GraphFileError, MissingExtraError, Option

MAX_NODES = 100_000_000
MAX_ROWS = 10_000_000_000
MAX_BYTES = 2**36

# Parts of many messages.
BOTH_ENDS = Option("source"), " and ", Option("target")
AS_MATRIX, AS_LISTS = Option("layout", "matrix"), Option("layout", "adjacency")
EDGES_OR_MATRIX = "; say which with ", Option("layout", "edges"), " or ", AS_MATRIX


def check_declared(nodes: int = 0, rows: int = 0, size: int = 0) -> None:
    """Refuse a size before anything is allocated for it."""
    limits = (nodes, MAX_NODES, "nodes"), (rows, MAX_ROWS, "rows"), (size, MAX_BYTES, "bytes")
    for declared, limit, unit in limits:
        if declared > limit:
            raise GraphFileError(
                f"it is too large: {declared:,} {unit}, past the limit of {limit:,}"
            )


def truncated(evidence: str) -> GraphFileError:
    return GraphFileError(f"it is truncated or damaged: {evidence}")


@contextmanager
def about_file(path: str) -> Iterator[None]:
    """Give errors the file that they are about."""
    try:
        yield
    except UnicodeDecodeError as error:
        raise GraphFileError(
            "it is neither text in UTF-8, UTF-16 or Windows-1252 nor in a known graph format, or "
            "is truncated inside a character; if it is whole text, save it as UTF-8",
            path=path,
        ) from error
    except GraphFileError as error:
        named = GraphFileError(*error.parts, path=error.path or path)
        raise named.with_traceback(error.__traceback__) from error.__cause__


def parsing(kind: str) -> AbstractContextManager[None]:
    """Turn whatever a library raises on bad data into a `GraphFileError`."""
    return _reworded(lambda cause: truncated(f"not valid {kind} ({cause})"))


def unsupported(kind: str) -> AbstractContextManager[None]:
    """As `parsing`, for data that are known to be whole."""
    return _reworded(lambda cause: GraphFileError(f"this kind of {kind} is not read ({cause})"))


@contextmanager
def _reworded(reworded: Callable[[str], GraphFileError]) -> Iterator[None]:
    try:
        yield
    except (GraphFileError, MissingExtraError, MemoryError):
        raise
    except (DeprecationWarning, PendingDeprecationWarning, FutureWarning):
        raise  # With warnings as errors. They are about the library, not the file.
    except Exception as error:
        raise reworded(" ".join(str(error).split())[:200] or type(error).__name__) from error


def listed(values: Iterable[object], most: int = 12) -> str:
    """Some values for a message. `repr` keeps control characters out of a terminal."""
    shown = [repr(value) for value in islice(values, most + 1)]
    shown = [text if len(text) <= 80 else f"{text[:77]}..." for text in shown]
    return ", ".join(shown[:most] + ["..."] * (len(shown) > most))
