"""What became of the rows of a file or table."""

from dataclasses import dataclass

from nx_simplex._public import public


@public
@dataclass(frozen=True, repr=False)
class ReadReport:
    """What was merged or dropped. `rows` is the sum of `edges` and the six counts after it."""

    path: str
    format: str
    directed: bool
    nodes: int
    isolated_nodes: int
    rows: int
    edges: int
    filtered: int
    incomplete: int
    zero_weight: int
    self_loops: int
    merged: int
    below_min_weight: int
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        isolated = f" ({self.isolated_nodes:,} isolated)" if self.isolated_nodes else ""
        counts = {
            "rows dropped by the filter": self.filtered,
            "rows that are no edge": self.incomplete,
            "rows of zero weight dropped": self.zero_weight,
            "self-loops dropped": self.self_loops,
            "repeated rows merged": self.merged,
            "pairs below the minimum weight dropped": self.below_min_weight,
        }
        head = (
            f"{self.path} ({self.format}): {self.nodes:,} nodes{isolated} and "
            f"{self.edges:,} {kind} edges from {self.rows:,} rows"
        )
        lines = [f"{what}: {count:,}" for what, count in counts.items() if count]
        return "\n  ".join([head, *lines, *self.notes])
