"""The checked options of a count or an analysis."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from nx_simplex._runtime.arguments import optional_whole_number, thread_count
from nx_simplex._runtime.checkpoint import Path
from nx_simplex._runtime.deadline import Deadline

DEFAULT_TIME_LIMIT = 3600.0


@dataclass(frozen=True)
class Options:
    max_dim: int | None
    threads: int
    progress: bool | None
    deadline: Deadline
    client: Any = None
    checkpoint: Path | None = None

    @classmethod
    def checked(
        cls,
        max_dim: int | None = None,
        n_jobs: int | None = None,
        progress: bool | None = None,
        time_limit: float | None = DEFAULT_TIME_LIMIT,
        client: Any = None,
        checkpoint: Path | None = None,
        work: str = "exact counting",
    ) -> Options:
        """From a call's arguments. Its time starts now, and `work` names it in errors."""
        return cls(
            optional_whole_number("max_dim", max_dim),
            thread_count(n_jobs),
            progress,
            Deadline(time_limit, work),
            client,
            checkpoint,
        )

    def top_dimension(self, n: int) -> int:
        """`max_dim`, or for none a dimension that no graph on n nodes reaches."""
        return n if self.max_dim is None else min(self.max_dim, n)
