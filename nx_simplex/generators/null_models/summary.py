"""How a set of samples was made."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from nx_simplex.generators.null_models.kernels import Floats
from nx_simplex.generators.null_models.store import Finished


@dataclass(frozen=True)
class Summary:
    """What the diagnostics need of how samples were made. The defaults describe direct samples."""

    method: str = "uniform"
    converged: bool = True
    # Whether this call ran chains that did not converge. Stored samples are returned in any case.
    has_failed: bool = False
    # Between two samples of a chain, or of a run of closure.
    steps: int = 0
    # Of how many samples that the chains gave, one was chosen.
    thinning: float = 1
    search_steps: list[int] = field(default_factory=list)
    acceptance: dict[str, float] = field(default_factory=dict)
    # For each watched quantity, a row for each chain.
    traces: dict[str, Floats] = field(default_factory=dict)
    r_hat: dict[str, float] = field(default_factory=dict)
    sizes: dict[str, float] = field(default_factory=dict)
    # The quantities whose mean over all steps is further than rtol / 3 from the target.
    off_centre: list[str] = field(default_factory=list)
    has_far_start: bool = True
    is_fixed_length: bool = False
    is_cut: bool = False
    # If the time limit ended the run: the time that it was predicted to need.
    seconds_needed: float | None = None
    # For closure: each free quantity when each run first met its targets, and the runs given up.
    at_arrival: dict[str, list[float]] = field(default_factory=dict)
    restarts: int = 0
    # Why saved samples cannot be trusted, with their number.
    doubts: Counter[str] = field(default_factory=Counter)


def summary_of_runs(samples: Sequence[Finished]) -> Summary:
    """Of samples that each had a run of their own."""
    proposed: Counter[str] = Counter()
    accepted: Counter[str] = Counter()
    for sample in samples:
        proposed.update(sample.proposed)
        accepted.update(sample.accepted)
    return Summary(
        steps=round(sum(sample.steps for sample in samples) / len(samples)),
        search_steps=[sample.search_steps for sample in samples],
        acceptance={kind: accepted[kind] / total for kind, total in proposed.items() if total},
        restarts=sum(sample.restarts for sample in samples),
    )
