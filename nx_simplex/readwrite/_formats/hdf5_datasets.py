"""Checked access to HDF5, where a file may declare any size, and point at other files."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._runtime.extras import needs_extra
from nx_simplex._tables.errors import check_declared, parsing, truncated
from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._formats.sources import Source

_BLOCK_BYTES = 1 << 25
# Deflate reaches 1,032 to 1, and other filters somewhat more.
_BEST_COMPRESSION = 100_000


@contextmanager
def open_hdf5(source: Source) -> Iterator[Any]:
    with needs_extra("files", "reading HDF5"):
        import h5py
    # Given a file object rather than a name, HDF5 cannot follow links into other files.
    with source.open() as stream, parsing("HDF5"), h5py.File(stream, "r") as file:
        yield file


def is_dataset(item: Any) -> bool:
    return hasattr(item, "dtype") and getattr(item, "shape", None) is not None


def is_group(item: Any) -> bool:
    return hasattr(item, "keys")


def is_bit_field(dataset: Any) -> bool:
    """How PyTables stores truth values."""
    import h5py

    return bool(dataset.id.get_type().get_class() == h5py.h5t.BITFIELD)


def groups(parent: Any) -> list[str]:
    return [name for name in parent if is_group(parent.get(name))] if is_group(parent) else []


def text_attribute(item: Any, name: str) -> str | None:
    value = item.attrs.get(name)
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return value if isinstance(value, str) else None


def row_blocks(dataset: Any) -> Iterator[tuple[int, NDArray[Any]]]:
    """Blocks of rows, each with the number of its first. Ctrl-C can act between them."""
    check_declared(rows=max(dataset.shape), nodes=min(dataset.shape) * (dataset.ndim > 1))
    if dataset.external or dataset.is_virtual:
        raise GraphFileError(f"{dataset.name!r} is stored in other files, which are not followed")
    if dataset.nbytes > _BLOCK_BYTES + _BEST_COMPRESSION * dataset.id.get_storage_size():
        raise truncated(f"{dataset.name!r} declares the shape {dataset.shape} and lacks the data")
    _check_filters(dataset)
    rows = len(dataset)
    step = max(1, _BLOCK_BYTES * rows // max(dataset.nbytes, 1))
    if dataset.chunks:
        step = max(1, step // dataset.chunks[0]) * dataset.chunks[0]
    for start in range(0, rows, step):
        yield start, dataset[start : start + step]


def load(dataset: Any) -> NDArray[Any]:
    parts = [part for _, part in row_blocks(dataset)]
    return np.concatenate(parts) if parts else np.zeros(dataset.shape, dataset.dtype)


def _check_filters(dataset: Any) -> None:
    import h5py

    options = dataset.id.get_create_plist()
    for place in range(options.get_nfilters()):
        code, *_, name = options.get_filter(place)
        if not h5py.h5z.filter_avail(code):
            raise GraphFileError(
                f"{dataset.name!r} is compressed with {name.decode(errors='replace')!r}, which "
                "h5py lacks; import the package hdf5plugin first, or save it with zlib"
            )
