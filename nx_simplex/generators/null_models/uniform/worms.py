"""Changes along closed paths of any length, which generators/chain/worms.pxd describes."""

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex.generators.null_models.kernels import Floats, State, new_chain
from nx_simplex.generators.null_models.problem import Problem
from nx_simplex.graph import Edges

# An exact worm is undone if it is still open after so many steps a node, and so many more.
_STEPS_A_NODE, _MORE_STEPS = 30, 10_000
# It is worth this many steps of a chain for each node, but a large graph has only a few.
_WORM_COST, _MOST_NODES_IN_ALL, _LEAST_WORMS, _MOST_WORMS = 2, 100_000, 2, 128
# Those that start a chain: their number, their least steps a node, the most of that in all, and the
# rise in height at a visit.
_LONG_WORMS, _LONG_STEPS_A_NODE, _MOST_LONG_STEPS, _FILLING = 6, 300, 1_000_000, 0.03


def has_worms(problem: Problem) -> bool:
    """Counts of simplices would refuse every long path."""
    classes = problem.classes
    is_local = classes is not None and (classes.has_positions or problem.keeps_skeleton)
    return is_local and problem.fixed_degrees and problem.top == 1


def after_worms(
    problem: Problem,
    state: State,
    steps: float,
    is_start: bool,
    bin_tilt: Floats,
    seed: int,
    worker: Worker,
) -> State:
    """As many as go with these `steps` of a chain. Unless it `is_start`, the distribution stays."""
    if problem.classes is None or not has_worms(problem):
        return state
    chain, n = new_chain(problem, state, ~seed % 2**64, worker, bin_tilt), problem.n
    keeps_pairs = problem.pairs is not None or problem.keeps_skeleton
    rules = keeps_pairs, problem.classes.partition.nearest
    if is_start:
        least = min(_LONG_STEPS_A_NODE * n, _MOST_LONG_STEPS)
        chain.run_worms(_LONG_WORMS, least, 2 * least, _FILLING, *rules)
    affordable = min(min(steps / _WORM_COST, _MOST_NODES_IN_ALL) / n, _MOST_WORMS)
    chain.run_worms(
        int(max(affordable, _LEAST_WORMS)), 0, _STEPS_A_NODE * n + _MORE_STEPS, 0, *rules
    )
    return State(Edges(*chain.rows()), state.counts if keeps_pairs else None)
