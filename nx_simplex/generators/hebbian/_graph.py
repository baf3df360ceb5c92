"""The Hebbian rewiring connectome of the paper (section 4.2.2 and the supplement)."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import asdict
from importlib.util import find_spec
from typing import Any

import networkx as nx

from nx_simplex._runtime.arguments import Seed, real_number, seed_sequence, whole_number
from nx_simplex._runtime.extras import needs_extra
from nx_simplex._runtime.progress import ProgressBar
from nx_simplex.exceptions import TargetNotReachedError
from nx_simplex.generators.hebbian._parameters import HebbianParameters
from nx_simplex.generators.hebbian._wiring import synapse_count

_SIMULATION = "nx_simplex.generators.hebbian._simulation"


def hebbian_graph(
    n: int = 1000,
    *,
    seed: Seed = None,
    parameters: HebbianParameters | None = None,
    max_time: float = 300.0,
    progress: bool | None = None,
) -> nx.DiGraph[int]:
    """The connectome of a spiking network after Hebbian learning and rewiring.

    Leaky integrate-and-fire neurons start with random synapses on 5% of all pairs. Synapses
    between neurons that fire together grow, and each second the weak ones are replaced at
    random. Once stable synapses join 2% of all pairs, exactly the strongest 2% are returned.

    This needs the extra ``hebbian``. Brian2 runs in a process of its own, so your Brian2 and
    NumPy settings neither affect the result nor change. The first call compiles the model.

    Parameters
    ----------
    n : int
        The number of neurons. The default parameters are made for 1,000: a much smaller network
        needs stronger synapses to stabilise.
    seed : int, random.Random, numpy.random.Generator or RandomState, optional
        The same seed gives the same graph on the same installation.
    parameters : HebbianParameters, optional
        By default the paper's.
    max_time : float
        The limit on simulated time, in seconds.
    progress : bool, optional
        Whether to show a bar on standard error. By default there is one in a terminal or notebook.

    Returns
    -------
    networkx.DiGraph
        On the nodes 0 to n - 1, with ``round(c_stable * n**2)`` edges. Each has a ``weight`` in pA
        and a ``delay`` in ms. ``G.graph["simulated_time"]`` is in seconds.

    Raises
    ------
    TargetNotReachedError
        If too few synapses are stable at `max_time`. Its ``best`` has the strongest at that time.
    MissingExtraError
        If Brian2 is not installed, or does not import.

    Examples
    --------
    >>> import nx_simplex as nxs
    >>> G = nxs.hebbian_graph(seed=1)  # doctest: +SKIP
    >>> len(G), G.number_of_edges()  # doctest: +SKIP
    (1000, 20000)
    """
    n = whole_number("n", n, least=2)
    max_time = real_number("max_time", max_time)
    if parameters is None:
        parameters = HebbianParameters()
    elif not isinstance(parameters, HebbianParameters):
        raise TypeError(f"parameters must be a HebbianParameters, not {parameters!r}")
    wanted = _edges_wanted(n, parameters)
    job = {"n": n, "parameters": asdict(parameters), "max_time": max_time}
    job["seed"] = seed_sequence(seed).generate_state(4).tolist()
    with ProgressBar("stable synapses", progress) as bar:
        end = _run_simulation(job, lambda state: bar.show(state["stable"] / wanted))
        G: nx.DiGraph[int] = nx.DiGraph(name="Hebbian network", simulated_time=end["time"])
        G.add_nodes_from(range(n))
        G.add_edges_from((u, v, {"weight": w, "delay": delay}) for u, v, w, delay in end["edges"])
        if end["stable"] < wanted:
            raise TargetNotReachedError(
                f"the network has not stabilised: after {end['time']:g} simulated seconds "
                f"{end['stable']:,} synapses are stable, of the {wanted:,} needed; "
                f"raise max_time or n, or change the parameters",
                best=G,
            )
    return G


def _edges_wanted(n: int, parameters: HebbianParameters) -> int:
    wanted, existing = (synapse_count(n, c) for c in (parameters.c_stable, parameters.c_init))
    if wanted == 0:
        raise ValueError(f"c_stable={parameters.c_stable} leaves no synapse among {n} neurons")
    if existing > n * (n - 1):
        raise ValueError(
            f"c_init={parameters.c_init} asks for {existing:,} synapses, "
            f"and {n} neurons have room for {n * (n - 1):,}"
        )
    return wanted


def _run_simulation(job: dict[str, Any], watch: Callable[[dict[str, Any]], None]) -> dict[str, Any]:
    """The last reply of the simulating process; `watch` sees the earlier ones."""
    with needs_extra("hebbian", "hebbian_graph"):
        if find_spec("brian2") is None:
            raise ModuleNotFoundError(name="brian2")
    command = [sys.executable, "-P", "-m", _SIMULATION]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    pipe = subprocess.PIPE
    with (
        tempfile.TemporaryFile("w+", errors="replace") as log,
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=log, env=environment) as process,
    ):
        assert process.stdin is not None
        assert process.stdout is not None
        try:
            process.stdin.write(json.dumps(job).encode())
            process.stdin.close()
            for line in process.stdout:
                reply: dict[str, Any] = json.loads(line)
                if "edges" in reply or "error" in reply:
                    process.wait()  # Brian2 removes its temporary files on exit.
                    return _unless_failed(reply)
                watch(reply)
            status = process.wait()
        finally:
            process.kill()
        log.seek(0)
        last_lines = " ".join(log.read().splitlines()[-3:])
    raise nx.NetworkXError(f"the simulation ended with status {status}. {last_lines}".strip())


def _unless_failed(reply: dict[str, Any]) -> dict[str, Any]:
    if "error" not in reply:
        return reply
    if reply["out_of_memory"]:
        raise MemoryError(f"the network does not fit in memory ({reply['error']})")
    if not reply["imported"]:
        with needs_extra("hebbian", "hebbian_graph"):
            raise ImportError(name=f"a Brian2 that imports ({reply['error']})")
    raise nx.NetworkXError(f"the simulation failed with {reply['error']}")
