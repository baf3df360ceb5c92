"""What the caller asked for, and what a reader found."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from nx_simplex._tables.errors import listed
from nx_simplex.exceptions import GraphFileError, Option


@dataclass
class Request:
    """The options for one file. Readers remove `part` and `where` as they use them."""

    source: str | int | None = None
    target: str | int | None = None
    # False says that no column holds weights.
    weight: str | int | None = None
    min_weight: float | None = None
    where: dict[str | int, list[Any]] = field(default_factory=dict)
    part: str | None = None
    layout: str | None = None
    header: bool | None = None
    comments: bool | None = None
    delimiter: str | None = None
    directed: bool | None = None
    rows: str | None = None
    part_option: str = "part"
    edge_types: str | None = None
    # For a SONATA node file: the populations that the edges join, and then those that were read.
    populations: tuple[str, ...] = ()
    is_sonata_nodes: bool = False
    # For messages: the columns that were found.
    edge_columns: Sequence[str] = ()
    # Whether some weight could not be read, so that the graph keeps none.
    has_unclear_weights: bool = False
    notes: list[str] = field(default_factory=list)
    dropped: Counter[str] = field(default_factory=Counter)

    @property
    def names_ends(self) -> bool:
        return self.source is not None or self.target is not None

    @property
    def is_matrix(self) -> bool:
        return self.layout in ("matrix", "square")

    @property
    def is_list(self) -> bool:
        return self.layout in ("edges", "adjacency") or self.names_ends

    def choose(self, names: Sequence[str], kind: str) -> str:
        """The one of `names` that `part` asks for, with or without its folders."""
        wanted, self.part = self.part, None
        if not names:
            raise GraphFileError(f"it holds no {kind}")
        matches, option = list(names), Option(self.part_option)
        if wanted is not None:
            tail = f"/{wanted.strip().strip('/')}".casefold()
            matches = [name for name in names if name == wanted]
            matches = matches or [n for n in names if f"/{n}".strip().casefold().endswith(tail)]
        if not matches:
            problem = f"it has no {kind} {wanted!r}; "
            raise GraphFileError(problem, option, f" can be {listed(names, 30)}")
        if len(matches) > 1:
            problem = f"it holds more than one {kind}; choose with "
            raise GraphFileError(problem, option, f" among {listed(matches, 30)}")
        return matches[0]

    def refuse(self, kind: str, *options: str) -> None:
        """Raise if one of these options was given, rather than ignore it."""
        for option in options:
            if getattr(self, option) is not None:
                name = self.part_option if option == "part" else option
                raise GraphFileError(Option(name), f" does not apply to {kind}")


@dataclass
class Listing:
    """A file's nodes and rows, before repeats are merged. Rows refer to places in `labels`."""

    labels: Sequence[Hashable]
    sources: NDArray[Any]
    targets: NDArray[Any]
    weights: NDArray[Any] | None = None
    directed: bool = True
    attributes: list[dict[Any, Any]] | None = None
    is_matrix: bool = False
    # Whether an undirected edge is listed both ways, as in any matrix. Those are never added up.
    lists_both_ways: bool = False
    # False if the file knows only the nodes that have an edge.
    has_all_nodes: bool = True
    is_sonata: bool = False
    # The SONATA populations that the nodes come from.
    populations: tuple[str, ...] = ()
