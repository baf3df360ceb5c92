"""The Hebbian network in Brian2: a program that `hebbian_graph` runs in a process of its own.

Importing Brian2 replaces the handlers of Ctrl-C, of uncaught exceptions and of warnings, and
running it draws from NumPy's global generator. In a process of its own none of that reaches the
caller, and the caller's Brian2 device, clock and preferences do not reach the result.

The job is JSON on standard input. Standard output gets a line of JSON after each interval, and
the last also holds the edges.
"""

import json
import os
import sys
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from nx_simplex.generators.hebbian._parameters import HebbianParameters
from nx_simplex.generators.hebbian._wiring import Wiring, first_wiring, rewired, synapse_count

# Variables are plain numbers in the units of HebbianParameters, in which ms / pF * pA is mV.
_NEURON = """
du/dt = (u_rest - u + tau_m / c_m * (i_syn + i_inh)) / (tau_m * ms) : 1 (unless refractory)
i_inh = -a_inh * (rate - r_target) : 1
di_syn/dt = -i_syn / (tau_syn * ms) : 1
drate/dt = -rate / (tau_rate * ms) : 1
dspikes/dt = -spikes / (tau_hebb * ms) : 1
tau_m : 1 (constant)
c_m : 1 (constant)
"""
_THRESHOLD = "rand() < exp((u - u_threshold) / temperature)"
_RESET = "u = u_reset; rate += 1000 / tau_rate; spikes += 1"

# The rule sums over all pairs of spikes, so one decaying trace on each side is enough. Within a
# step Brian2 runs arrivals, then departures, then resets: a simultaneous pair counts once.
_SYNAPSE = """
weight : 1
trace : 1
last_arrival : 1
"""
_ON_ARRIVAL = """
i_syn_post += weight
trace = trace * exp((last_arrival - t / ms) / tau_hebb) + 1
last_arrival = t / ms
weight = clip(weight + eta * spikes_post, 0, w_max)
weight = clip(weight - eta * a_minus, 0, w_max)
"""
_ON_POSTSYNAPTIC_SPIKE = """
weight = clip(weight + eta * trace * exp((last_arrival - t / ms) / tau_hebb), 0, w_max)
"""
_SYNAPSE_STATE = ("weight", "trace", "last_arrival")


class Network:
    """The neurons, which persist, and a way to run them with any synapses."""

    def __init__(self, n: int, parameters: HebbianParameters, rng: np.random.Generator) -> None:
        import brian2

        brian2.seed(int(rng.integers(2**32)))
        brian2.defaultclock.dt = parameters.dt * brian2.ms
        self._constants = asdict(parameters)
        # Fixed names give the same generated code each time, which Brian2 compiles only once.
        self.neurons = brian2.NeuronGroup(
            n,
            _NEURON,
            threshold=_THRESHOLD,
            reset=_RESET,
            refractory=parameters.refractory * brian2.ms,
            method="exponential_euler",
            name="neurons",
        )
        self.neurons.u = parameters.u_rest
        for name in ("tau_m", "c_m"):
            mean, std, low, high = (
                self._constants[f"{name}_{part}"] for part in ("mean", "std", "min", "max")
            )
            setattr(self.neurons, name, rng.normal(mean, std, n).clip(low, high))
        self.network = brian2.Network(self.neurons)

    def run(self, wiring: Wiring, milliseconds: float) -> Wiring:
        """The synapses after learning. Spikes that are still on their way at the end are lost."""
        import brian2

        # Brian2 cannot remove a synapse, so each interval gets a new set.
        synapses = brian2.Synapses(
            self.neurons,
            self.neurons,
            _SYNAPSE,
            on_pre=_ON_ARRIVAL,
            on_post=_ON_POSTSYNAPTIC_SPIKE,
            name="synapses",
        )
        sources, targets = wiring.ends(len(self.neurons))
        synapses.connect(i=sources, j=targets)
        synapses.delay = wiring.delay * brian2.ms
        synapses.set_states({name: getattr(wiring, name) for name in _SYNAPSE_STATE})
        self.network.add(synapses)
        self.network.run(milliseconds * brian2.ms, namespace=self._constants)
        self.network.remove(synapses)
        return wiring._replace(**synapses.get_states(_SYNAPSE_STATE, units=False))


def simulate(
    n: int, parameters: HebbianParameters, max_time: float, rng: np.random.Generator
) -> Iterator[dict[str, Any]]:
    """The state after each interval, until enough synapses are stable or `max_time` has passed."""
    network = Network(n, parameters, rng)
    wiring = first_wiring(n, parameters, rng)
    wanted = synapse_count(n, parameters.c_stable)
    elapsed, limit = 0.0, 1000 * max_time
    while True:
        interval = min(parameters.rewiring_interval, limit - elapsed)
        wiring = network.run(wiring, interval)
        elapsed += interval
        stable = int(np.sum(wiring.weight >= parameters.theta_stable * parameters.w_max))
        state = {"time": elapsed / 1000, "stable": stable}
        if stable >= wanted or limit - elapsed < parameters.dt:
            break
        yield state
        wiring = rewired(wiring, n, parameters, rng)
    wiring = wiring.strongest(wanted)
    columns = (*wiring.ends(n), wiring.weight, wiring.delay)
    yield state | {"edges": sorted(zip(*(column.tolist() for column in columns), strict=True))}


def main() -> None:
    job = json.load(sys.stdin)
    # Compilers write to standard output too, so the replies take a private copy of it.
    with os.fdopen(os.dup(1), "w", buffering=1) as replies:
        os.dup2(2, 1)
        parameters, rng = HebbianParameters(**job["parameters"]), np.random.default_rng(job["seed"])
        try:
            for state in simulate(job["n"], parameters, job["max_time"], rng):
                print(json.dumps(state), file=replies)
        except Exception as error:
            cause: BaseException = error
            while cause.__cause__ is not None:  # Brian2 wraps errors in one that says little.
                cause = cause.__cause__
            failure = {
                "error": f"{type(cause).__name__}: {cause}",
                "out_of_memory": isinstance(cause, MemoryError),
                "imported": "brian2" in sys.modules,
            }
            print(json.dumps(failure), file=replies)


if __name__ == "__main__":
    main()
