"""Node labels from cells, exactly: an id never passes through a float."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import chain, filterfalse, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_simplex._runtime.threads import map_on_threads
from nx_simplex._tables.errors import BOTH_ENDS, check_declared, listed, parsing
from nx_simplex._tables.infer.cells import loosely
from nx_simplex._tables.table import SPREADSHEET_ERRORS, Column, objects
from nx_simplex.exceptions import GraphFileError

_MAX_COMPARED = 100_000

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_FLOAT = re.compile(r"-?(?:0|[1-9][0-9]{0,99})(?:[.,]0+|(?:[.,][0-9]+)?[eE]\+[0-9]{1,3})")
_SCIENTIFIC = re.compile(r"-?[0-9][.,][0-9]+[eE][0-9]{2}")
_UNSAFE = re.compile(
    r"""'*(?:
        [=+\-@]                                                  # a spreadsheet would run it
        | (?:0[0-9]+ | [0-9]+(?:[.,]0+ | (?:[.,][0-9]+)?[eE]\+?[0-9]+))\Z  # or make it a number
        | [\#%`] | (?:source | target | [(\[]\D*[)\]])\Z          # a comment, a header, units
    )""",
    re.VERBOSE,
)


def escaped(name: str) -> str:
    """`name` with an apostrophe before it if it needs one to stay text; `labels_of` undoes it."""
    return f"'{name}" if _UNSAFE.match(name) else name


def ids_as_labels(ids: list[str]) -> list[Any]:
    """For formats whose ids no spreadsheet has touched: integers if all are, or else text."""
    return list(map(int, ids)) if all(map(INTEGER.fullmatch, ids)) else list(ids)


def labels_of(values: Sequence[Any]) -> list[Any]:
    """Integers if all the values spell one, and otherwise text."""
    texts = list(map(str, values))
    if all(map(INTEGER.fullmatch, texts)):
        return list(map(int, texts))
    if min(texts)[:1] > "9":  # none starts with a digit or a mark
        return texts
    wholes = [_whole(text) if text[:1] <= "9" else None for text in texts]
    if None not in wholes:
        return wholes
    return [text[1:] if text[:1] == "'" and _UNSAFE.match(text) else text for text in texts]


def _whole(text: str) -> int | None:
    if INTEGER.fullmatch(text):
        return int(text)
    if text in SPREADSHEET_ERRORS:
        raise GraphFileError(f"the id {text!r} is a spreadsheet's error; correct that cell")
    if not (_FLOAT.fullmatch(text) or _SCIENTIFIC.fullmatch(text)):
        return None
    number = Decimal(text.replace(",", "."))
    # Spreadsheets abbreviate from 12 digits on; R writes 1e+05 for exactly 100000.
    abbreviated = number.copy_abs() >= 10**11 and int(number.as_tuple().exponent) > 0
    if abbreviated or number.copy_abs() >= 2**53:
        raise _rounded(text)
    return int(number) if number == int(number) else None


def _rounded(shown: object) -> GraphFileError:
    return GraphFileError(
        f"the id {shown} was rounded to a floating-point number, as spreadsheets do, so different "
        "nodes may share it; export the ids again as text or integers, or name intact "
        "columns with ",
        *BOTH_ENDS,
    )


def number_nodes(
    columns: Sequence[Column], notes: list[str]
) -> tuple[Sequence[Any], list[NDArray[Any]]]:
    """The sorted labels in some columns without blanks, and each cell's place among them."""
    values = [_integers(column.values) for column in columns]
    if all(array.dtype.kind == "i" for array in values):
        distinct, places = _distinct_integers(values)
        labels = distinct.tolist()
    else:
        labels, places = _distinct_texts(values)
    check_declared(nodes=len(labels))
    _note_suspicious(labels, notes)
    return labels, map_on_threads(Column.by_row, columns, places)


def _distinct_texts(arrays: list[NDArray[Any]]) -> tuple[list[Any], list[NDArray[Any]]]:
    import pyarrow as pa  # here, since it is slow to load
    import pyarrow.compute as pc

    texts = list(map(str, chain.from_iterable(array.tolist() for array in arrays)))
    with parsing("text"):
        encoded = pa.array(texts, pa.large_string()).dictionary_encode()
    # In this order nearly all labels are sorted already, which Python's sort finds quickly.
    by_text = pc.sort_indices(encoded.dictionary).to_numpy()
    found = labels_of(encoded.dictionary.take(by_text).to_pylist())
    order = np.array(sorted(range(len(found)), key=found.__getitem__), np.int64)
    ordered = objects(found)[order]
    # "1" and "1.0" have become one label.
    is_new = np.concatenate([np.ones(min(len(order), 1), bool), ordered[1:] != ordered[:-1]])
    place = np.empty(len(order), np.int32)
    place[by_text[order]] = np.cumsum(is_new) - 1
    return ordered[is_new].tolist(), _split_like(place[encoded.indices.to_numpy()], arrays)


def _integers(values: NDArray[Any]) -> NDArray[Any]:
    """As int64 if that is exact."""
    if values.dtype.kind == "f" and len(values):
        largest = float(np.abs(values).max())
        if largest >= 2.0 ** (np.finfo(values.dtype).nmant + 1):
            raise _rounded(largest)
        return values.astype(np.int64) if (values == np.floor(values)).all() else values
    if values.dtype.kind in "iu" and (values.dtype.kind == "i" or values.max(initial=0) < 2**63):
        return values.astype(np.int64, copy=False)
    return values


def _distinct_integers(arrays: list[NDArray[Any]]) -> tuple[NDArray[Any], list[NDArray[Any]]]:
    total = sum(map(len, arrays))
    low = min(int(array.min(initial=0)) for array in arrays)
    high = max(int(array.max(initial=0)) for array in arrays)
    if low == 0 and high < 4 * total + 1024:
        present = np.zeros(high + 1, bool)
        for array in arrays:
            present[array] = True
        place = np.cumsum(present, dtype=np.int32) - 1
        return np.flatnonzero(present), [place[array] for array in arrays]
    distinct, places = np.unique(np.concatenate(arrays), return_inverse=True)
    return distinct, _split_like(places.astype(np.int32), arrays)


def _split_like(joined: NDArray[Any], arrays: list[NDArray[Any]]) -> list[NDArray[Any]]:
    return np.split(joined, np.cumsum(list(map(len, arrays)))[:-1])


def _note_suspicious(labels: list[Any], notes: list[str]) -> None:
    """Point out ids that look damaged, though they can be read."""
    if len(labels) < 4:
        return
    if isinstance(labels[0], str):
        names = list(islice(filterfalse(INTEGER.fullmatch, labels), 4))
        if 0 < len(names) <= min(3, len(labels) // 4):
            notes.append(f"all ids are numbers except {', '.join(repr(n[:40]) for n in names)}")
        if alike := _nearly_equal(labels[:_MAX_COMPARED]):
            notes.append(f"nearly equal ids stay different nodes: {listed(alike)}")
    elif labels[0] >= 10**16 and all(label % 10 ** (len(str(label)) - 15) == 0 for label in labels):
        notes.append("every id is zero after 15 digits: a spreadsheet may have rounded them")


def _nearly_equal(labels: list[str]) -> list[str]:
    """The first two that are loosely the same, if any."""
    # Folding them all at once is far faster, and nearly always rules it out.
    folded = loosely("\n".join([*labels, ""]))
    if ".\n" not in folded and len(set(lines := folded.split("\n"))) == len(lines):
        return []
    first: dict[str, str] = {}
    for label in labels:
        if (other := first.setdefault(loosely(label), label)) != label:
            return [other, label]
    return []
