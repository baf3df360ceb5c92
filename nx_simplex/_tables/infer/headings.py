"""Recognises the usual names of columns, in any spelling."""

import re
import unicodedata
from collections.abc import Sequence

from nx_simplex._tables.errors import listed
from nx_simplex.exceptions import GraphFileError, Option

# Two columns are the ends of an edge if their names differ by one of these pairs of words.
_OPPOSITES = {
    "source": ("target", "destination", "dest", "sink"),
    "sources": ("targets",),
    "src": ("dst", "dest", "tgt", "trg", "target"),
    "from": ("to",),
    "origin": ("target", "destination"),
    "pre": ("post",),
    "presyn": ("postsyn",),
    "presynaptic": ("postsynaptic",),
    "upstream": ("downstream",),
    "sender": ("receiver", "recipient"),
    "sending": ("receiving",),
    "start": ("end",),
    "1": ("2",),
    "a": ("b",),
}
# What the rest of such a name may be, the most reliable first. Tables of synapses also pair types,
# coordinates and supervoxels.
_STEMS = (
    ("rootid", "ptrootid", "bodyid"),
    (
        "", "id", "gid", "nodeid", "neuronid", "cellid", "skid", "skeletonid", "segid", "node",
        "neuron", "cell", "vertex", "body", "to",
    ),
    ("name",),
)  # fmt: skip
_WEIGHTS = (
    "weight", "weights", "syncount", "synapsecount", "synapses", "nsynapses", "numsynapses",
    "numberofsynapses", "nsyn", "nsyns", "synapsestotal", "contacts", "nbr", "count", "strength",
)  # fmt: skip
# These are weights if they hold numbers, and no column has one of the names above.
VAGUE_WEIGHTS = ("freq", "frequency", "value", "n", "connected", "connections", "edge")
_IDS = (
    "rootid", "ptrootid", "bodyid", "nodeid", "id", "gid", "neuronid", "cellid", "skid",
    "skeletonid", "node", "neuron", "cell", "vertex", "name", "index",
)  # fmt: skip
_TIMES = "time", "times", "t", "spiketime", "spiketimes", "timestamp", "timestamps", "timems", "tms"
# Other words of headers: for the far end of an edge, and for what a node table holds.
_PARTNERS = ("partner", "neighbor", "neighbour", "parent", "child", "other", "input", "output")
_ATTRIBUTES = (
    "class", "type", "celltype", "cellclass", "superclass", "mtype", "group", "label", "category",
    "layer", "region", "side", "hemisphere", "population", "cluster", "neurotransmitter",
)  # fmt: skip
_CAPTION = re.compile(
    "(?:bodyid)?(?:(?P<source>pre|source|from|sender|sending|upstream)"
    "|post|target|to|receiver|receiving|downstream)s?(?:syn|synaptic)?"
    "(?:cell|neuron|node|partner|(?:pt)?root)?(?:id|name|type|class)?(?:e?s)?"
)

# What people put below a header, and in the first cell of a last row.
UNITS = re.compile(r"[(\[]\D*[)\]]|-|")
TOTAL = re.compile(r"(?i)(grand )?(totals?|sum):?")


def _words(name: str) -> list[str]:
    name = re.sub(r"\(.*?\)|\[.*?\]", "", unicodedata.normalize("NFKC", name[:200]))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])|(?<=[A-Z])(?=[0-9])", " ", name)
    return re.findall(r"[^\W_]+", spaced.casefold())


def normalised(name: str) -> str:
    return "".join(_words(name))


def find_column(names: Sequence[str], wanted: str | int) -> int | None:
    """By name, then by name in any spelling, then by position from 0."""
    if isinstance(wanted, str):
        matches = [i for i, name in enumerate(names) if name == wanted]
        if not matches and normalised(wanted):
            matches = [i for i, name in enumerate(names) if normalised(name) == normalised(wanted)]
        if len(matches) > 1:
            raise GraphFileError(f"several columns are called {wanted!r}; give a position from 0")
        if matches or not wanted.isdecimal():
            return matches[0] if matches else None
    return int(wanted) if 0 <= int(wanted) < len(names) else None


def named_column(names: Sequence[str], wanted: str | int, option: str) -> int:
    found = find_column(names, wanted)
    if found is None:
        there = f"the columns are {listed(names, 30)}" if names else "there are no columns"
        raise GraphFileError(Option(option), f" names no column: {wanted!r}; {there}")
    return found


def end_pairs(names: Sequence[str]) -> list[tuple[int, int]]:
    """The likeliest (source, target) columns; more than one pair if they are equally likely."""
    places: dict[str, list[int]] = {}
    for place, name in enumerate(names):
        places.setdefault(normalised(name), []).append(place)
    ranked: dict[tuple[int, int], float] = {}
    for source, name in enumerate(names):
        for before, word, after in _splits(name):
            stem = before + after
            rank: float = next((r for r, stems in enumerate(_STEMS) if stem in stems), len(_STEMS))
            # "1,2" and "a,b" are data, and "start,end" are times.
            if word in ("1", "a", "start"):
                if not stem or rank == len(_STEMS):
                    continue
                rank += 0.5  # A word that gives the direction is better.
            for opposite in _OPPOSITES.get(word, ()):
                for target in places.get(before + opposite + after, ()):
                    ranked[source, target] = rank
    best = min(ranked.values(), default=0)
    return [pair for pair, rank in ranked.items() if rank == best]


def _splits(name: str) -> list[tuple[str, str, str]]:
    """Each word with what is before and after it. FROMNODEID has no marks between words."""
    words, whole = _words(name), normalised(name)
    splits = [("".join(words[:i]), word, "".join(words[i + 1 :])) for i, word in enumerate(words)]
    for stems in _STEMS:
        for stem in stems:
            if len(words) == 1 and whole.startswith(stem):
                splits.append((stem, whole.removeprefix(stem), ""))
            if len(words) == 1 and whole.endswith(stem):
                splits.append(("", whole.removesuffix(stem), stem))
    return splits


def is_end(name: str) -> bool:
    """Whether this is plainly the name of a source or target column."""
    ends = {"source", "target", "from", "to", "pre", "post"}
    return any(w in ends and b + a in _STEMS[0] + _STEMS[1] for b, w, a in _splits(name))


def end_role(caption: str) -> str | None:
    """ "sources" or "targets" for a caption such as "Pre" or "postsynaptic cell"."""
    found = _CAPTION.fullmatch(normalised(caption))
    return found and ("sources" if found["source"] else "targets")


def is_heading(name: str) -> bool:
    """Whether this is a usual name of a column, and so hardly that of a node."""
    return normalised(name) in (*_IDS, *_PARTNERS, *_ATTRIBUTES)


def is_root_id(name: str) -> bool:
    return "rootid" in normalised(name)


def describes_nodes(names: Sequence[str]) -> bool:
    """Whether two columns are named like ids and an attribute, not like two nodes."""
    first, second = map(normalised, names)
    return second in _ATTRIBUTES or (first in _IDS and not second.startswith(_PARTNERS))


def are_default(names: Sequence[str]) -> bool:
    """Whether they only count from 0 or 1, as R's V1, V2 and pandas' 0, 1 do."""
    first = re.fullmatch("(V|X|Var|)([01])", names[0]) if names else None
    return bool(first and all(n == f"{first[1]}{i}" for i, n in enumerate(names, int(first[2]))))


def weight_column(names: Sequence[str]) -> int | None:
    return next(iter(_columns_called(names, _WEIGHTS)), None)


def id_columns(names: Sequence[str]) -> list[int]:
    return _columns_called(names, _IDS)


def time_columns(names: Sequence[str]) -> list[int]:
    return _columns_called(names, _TIMES)


def _columns_called(names: Sequence[str], usual: Sequence[str]) -> list[int]:
    spelled = list(map(normalised, names))
    return [spelled.index(name) for name in usual if name in spelled]
