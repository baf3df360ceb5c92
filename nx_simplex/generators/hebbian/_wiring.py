"""The synapses of the Hebbian network between two runs of the simulator: drawn and rewired."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_simplex.generators.hebbian._parameters import HebbianParameters


class Wiring(NamedTuple):
    """One entry for each synapse, in the order in which they were drawn."""

    pair: NDArray[np.int64]
    """Which of the n (n - 1) ordered pairs of different neurons it joins."""
    weight: NDArray[np.float64]
    delay: NDArray[np.float64]
    trace: NDArray[np.float64]
    """The presynaptic spikes so far, each decayed to the time of the last."""
    last_arrival: NDArray[np.float64]

    def select(self, which: NDArray[np.bool_] | NDArray[np.intp]) -> Wiring:
        return Wiring._make(column[which] for column in self)

    def ends(self, n: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        sources, others = np.divmod(self.pair, n - 1)
        return sources, others + (others >= sources)

    def strongest(self, count: int) -> Wiring:
        return self.select(np.argsort(-self.weight, kind="stable")[:count])


def synapse_count(n: int, connectivity: float) -> int:
    """The supplement measures connectivity against n², although there are no autapses."""
    return round(n * n * connectivity)


def first_wiring(n: int, parameters: HebbianParameters, rng: np.random.Generator) -> Wiring:
    count = synapse_count(n, parameters.c_init)
    weights = rng.lognormal(parameters.initial_weight_mu, parameters.initial_weight_sigma, count)
    taken = np.empty(0, np.int64)
    return _new_synapses(n, taken, np.minimum(weights, parameters.w_max), parameters, rng)


def rewired(
    wiring: Wiring, n: int, parameters: HebbianParameters, rng: np.random.Generator
) -> Wiring:
    """`wiring` with each weak synapse replaced by a new one on a uniformly drawn free pair."""
    kept = wiring.select(wiring.weight >= parameters.theta_drop * parameters.w_max)
    weights = np.full(len(wiring.pair) - len(kept.pair), parameters.theta_new * parameters.w_max)
    new = _new_synapses(n, kept.pair, weights, parameters, rng)
    return Wiring._make(map(np.concatenate, zip(kept, new, strict=True)))


def _new_synapses(
    n: int,
    taken: NDArray[np.int64],
    weights: NDArray[np.float64],
    parameters: HebbianParameters,
    rng: np.random.Generator,
) -> Wiring:
    count = len(weights)
    # Draw ranks among the free pairs, then step over the taken pairs below each.
    ranks = rng.choice(n * (n - 1) - len(taken), count, replace=False)
    free_below = np.sort(taken) - np.arange(len(taken))
    pairs = ranks + np.searchsorted(free_below, ranks, side="right")
    delays = rng.uniform(parameters.delay_min, parameters.delay_max, count)
    return Wiring(pairs, weights, delays, np.zeros(count), np.zeros(count))
