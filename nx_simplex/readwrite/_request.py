"""What the caller asked for, and what a reader found."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from nx_simplex.exceptions import GraphFileError
from nx_simplex.readwrite._errors import choose_part


@dataclass
class Request:
    """The options for one file. Readers take out `part` and `where` as they use them."""

    source: str | int | None = None
    target: str | int | None = None
    weight: str | int | None = None
    min_weight: float | None = None
    where: dict[str | int, list[Any]] = field(default_factory=dict)
    part: str | None = None
    layout: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    part_option: str = "part"
    # For a SONATA node file: the populations that the edges join.
    populations: tuple[str, ...] = ()
    # For messages: the columns that were found.
    edge_columns: Sequence[str] = ()
    notes: list[str] = field(default_factory=list)
    dropped: Counter[str] = field(default_factory=Counter)

    @property
    def names_ends(self) -> bool:
        return self.source is not None or self.target is not None

    def choose(self, names: Sequence[str], kind: str) -> str:
        wanted, self.part = self.part, None
        return choose_part(names, wanted, kind, self.part_option)

    def refuse(self, kind: str, *options: str) -> None:
        """An option that cannot apply must not pass for applied."""
        for option in options:
            if getattr(self, option) is not None:
                name = self.part_option if option == "part" else option
                raise GraphFileError(f"{name}= does not apply to {kind}")


@dataclass
class Listing:
    """A file's nodes and rows, before repeats are merged. Rows refer to places in `labels`."""

    labels: Sequence[Hashable]
    sources: NDArray[Any]
    targets: NDArray[Any]
    weights: NDArray[Any] | None = None
    directed: bool = True
    attributes: list[dict[Any, Any]] | None = None
    # The entries of a matrix: (u, v) and (v, u) are never added up.
    is_matrix: bool = False
    # False if the file knows only the nodes that have an edge.
    has_all_nodes: bool = True
    # The SONATA populations that the nodes come from.
    populations: tuple[str, ...] = ()
