"""The numbers of a report: a graph and its controls, measured alike."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from nx_simplex._runtime.progress import ProgressBar
from nx_simplex.algorithms import motif_closing_ratios
from nx_simplex.drawing._motifs import Ratios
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
) -> Analysis:
    signatures: dict[str, list[Signature]] = {}
    motifs: dict[str, list[Ratios]] = {}

    def measure(label: str, each: SimplexGraph) -> None:
        signatures.setdefault(label, []).append(count(each))
        if graph.is_directed():
            ratios = {s: motif_closing_ratios(each, s, n_jobs=n_jobs) for s in (False, True)}
            motifs.setdefault(label, []).append(ratios)

    # A reader of the page must see the warnings too, not only whoever made it.
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        measure(OBSERVED, graph)
        subpopulations = {name: count(group) for name, group in groups.items()}
        for label, preserve in CONTROLS.items() if k else ():
            models = null_models(graph, k, preserve=preserve, seed=seed, n_jobs=n_jobs)
            with ProgressBar(f"controls, {label}", None) as bar:
                for done, model in enumerate(models, 1):
                    measure(label, SimplexGraph(model))
                    bar.show(done / k)
    messages = list(dict.fromkeys(str(warning.message) for warning in caught))
    return Analysis(graph, k, seed, signatures, motifs, subpopulations, messages)
