"""Null models in a checkpoint: how they are drawn, and the samples that are finished."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from nx_simplex._runtime.arguments import real_number
from nx_simplex._runtime.checkpoint import Checkpoint
from nx_simplex._runtime.records import Record, pack, unpack_indices
from nx_simplex.generators._null_models.problem import EdgeList, Problem
from nx_simplex.generators._null_models.sample import Sample


def resume(
    checkpoint: Checkpoint, problem: Problem, root: np.random.SeedSequence
) -> tuple[Problem, np.random.SeedSequence, dict[int, Sample]]:
    """The problem and seed to go on with, and the saved samples by their number.

    The first run fixes what a call may leave open: the seed, and the length of the chains.
    """
    with checkpoint.reading() as records:
        if (chains := next(records, None)) is not None:
            return (
                replace(problem, sweeps=real_number("sweeps", chains["sweeps"])),
                np.random.SeedSequence(operator.index(chains["entropy"])),
                {operator.index(record["number"]): _sample(record, problem) for record in records},
            )
    checkpoint.append([{"record": "chains", "entropy": root.entropy, "sweeps": problem.sweeps}])
    return problem, root, {}


def save_samples(checkpoint: Checkpoint, finished: Iterable[tuple[int, Sample]]) -> None:
    checkpoint.append(
        {
            "record": "sample",
            "number": number,
            "sources": pack(sample.edges.sources),
            "targets": pack(sample.edges.targets),
            "search_steps": sample.search_steps,
            "steps": sample.steps,
            "proposed": sample.proposed,
            "accepted": sample.accepted,
            "traces": sample.traces,
        }
        for number, sample in finished
    )


def _sample(record: Record, problem: Problem) -> Sample:
    ends = [unpack_indices(record[end], problem.m, problem.n) for end in ("sources", "targets")]
    if any(len(vertices) != problem.m for vertices in ends):
        raise ValueError("a sample has too few edges")
    whole = operator.index
    return Sample(
        EdgeList(*ends),
        search_steps=whole(record["search_steps"]),
        steps=whole(record["steps"]),
        proposed={kind: whole(moves) for kind, moves in record["proposed"].items()},
        accepted={kind: whole(moves) for kind, moves in record["accepted"].items()},
        traces={name: list(map(whole, trace)) for name, trace in record["traces"].items()},
    )
