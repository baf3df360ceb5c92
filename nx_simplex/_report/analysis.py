"""The numbers of a report: a graph and its controls, measured alike."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from nx_simplex._runtime.deadline import Deadline
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex.algorithms import motif_closing_ratios
from nx_simplex.drawing._motifs import Ratios
from nx_simplex.exceptions import TooExpensiveError
from nx_simplex.generators import null_models
from nx_simplex.graph import SimplexGraph
from nx_simplex.signature import Signature

OBSERVED = "observed"
CONTROLS = {"Erdős-Rényi": (), "same degrees": ("degrees",)}


@dataclass(frozen=True)
class Analysis:
    """`signatures` and `motifs` hold one run under `OBSERVED`, then `k` for each control."""

    graph: SimplexGraph
    k: int
    seed: int
    signatures: dict[str, list[Signature]]
    motifs: dict[str, list[Ratios]]
    subpopulations: dict[str, Signature]
    warnings: list[str]


def analyse(
    graph: SimplexGraph,
    groups: Mapping[str, SimplexGraph],
    count: Callable[[SimplexGraph], Signature],
    k: int,
    seed: int,
    n_jobs: int | None,
    deadline: Deadline,
) -> Analysis:
    """If `deadline` passes before the controls are complete, they are left out, with a warning."""
    signatures: dict[str, list[Signature]] = {}
    motifs: dict[str, list[Ratios]] = {}

    def limits() -> dict[str, Any]:
        return {"n_jobs": n_jobs, "time_limit": deadline.as_time_limit()}

    def measure(label: str, each: SimplexGraph) -> None:
        if graph.is_directed():
            ratios = {s: motif_closing_ratios(each, s, **limits()) for s in (False, True)}
            motifs.setdefault(label, []).append(ratios)
        signatures.setdefault(label, []).append(count(each))

    def measure_controls() -> None:
        for label, preserve in CONTROLS.items() if k else ():
            deadline.check()
            models = null_models(graph, k, preserve=preserve, seed=seed, **limits())
            with ProgressBar(f"controls, {label}", None) as bar:
                for done, model in enumerate(models.simplex_graphs(), 1):
                    deadline.check()
                    measure(label, model)
                    bar.show(done / k)

    # A reader of the page must see the warnings too, not only whoever made it.
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        measure(OBSERVED, graph)
        subpopulations = {name: count(group) for name, group in groups.items()}
        try:
            measure_controls()
        except TooExpensiveError:
            if not deadline.has_passed():
                raise
            k = 0
            for label in CONTROLS:
                signatures.pop(label, None)
                motifs.pop(label, None)
            message = f"the controls are left out: the time limit of {deadline.limit:g} s passed"
            warnings.warn(message, RuntimeWarning, stacklevel=1)
    messages = list(dict.fromkeys(str(warning.message) for warning in caught))
    return Analysis(graph, k, seed, signatures, motifs, subpopulations, messages)
