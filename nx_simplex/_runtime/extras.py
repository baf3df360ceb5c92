"""Imports of optional packages, with an error that says how to install them."""

from collections.abc import Iterator
from contextlib import contextmanager

from nx_simplex.exceptions import MissingExtraError


@contextmanager
def needs_extra(extra: str, purpose: str) -> Iterator[None]:
    """Turn a failed import in the block into a `MissingExtraError` that names `extra`."""
    try:
        yield
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs {error.name or 'an optional package'}: install the extra "
            f'nx-simplex[{extra}], with `pip install ".[{extra}]"` in the source folder',
            error.name,
            extra,
        ) from error
