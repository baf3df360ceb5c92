"""The limits on a file's size, and the refusals that all formats share."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice

from nx_simplex.exceptions import GraphFileError, MissingExtraError

MOST_NODES = 100_000_000
MOST_ROWS = 10_000_000_000
MOST_BYTES = 2**36


def check_declared(nodes: int = 0, rows: int = 0, size: int = 0) -> None:
    """Refuse a size before anything is allocated for it."""
    limits = (nodes, MOST_NODES, "nodes"), (rows, MOST_ROWS, "rows"), (size, MOST_BYTES, "bytes")
    for declared, limit, unit in limits:
        if declared > limit:
            raise GraphFileError(
                f"it is too large: {declared:,} {unit}, past the limit of {limit:,}"
            )


def truncated(evidence: str) -> GraphFileError:
    return GraphFileError(f"it is truncated or damaged: {evidence}")


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Turn whatever a library raises on bad data into a `GraphFileError`."""
    try:
        yield
    except (GraphFileError, MissingExtraError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise truncated(f"not valid {kind} ({cause})") from error


def listed(values: Iterable[object], most: int = 12) -> str:
    """Some values for a message. `repr` keeps control characters out of a terminal."""
    shown = [repr(value) for value in islice(values, most + 1)]
    shown = [text if len(text) <= 80 else f"{text[:77]}..." for text in shown]
    return ", ".join(shown[:most] + ["..."] * (len(shown) > most))


def choose_part(names: Sequence[str], wanted: str | None, kind: str, option: str) -> str:
    """The one of `names` that is wanted, which may be given without its folders."""
    if not names:
        raise GraphFileError(f"it holds no {kind}")
    matches = list(names)
    if wanted is not None:
        tail = f"/{wanted.strip().strip('/')}".casefold()
        matches = [name for name in names if name == wanted]
        matches = matches or [
            name for name in names if f"/{name}".strip().casefold().endswith(tail)
        ]
    if not matches:
        raise GraphFileError(f"it has no {kind} {wanted!r}; {option}= can be {listed(names, 30)}")
    if len(matches) > 1:
        raise GraphFileError(
            f"it holds more than one {kind}; choose with {option}= among {listed(matches, 30)}"
        )
    return matches[0]
