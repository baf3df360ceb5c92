"""How often a chain proposes each kind of move (generators/moves.pxi)."""

from nx_simplex.generators._null_models.problem import Problem

# In the order of the kernel's `Kind`.
KINDS = ("uniform", "close", "reciprocate", "cycle", "close_higher")
CYCLE_SHARE = 0.05


def move_shares(problem: Problem, *, searching: bool, top: int) -> tuple[list[float], float]:
    """The share of each of `KINDS`, and the share of all moves that carry reciprocal pairs."""
    # A search has no Hastings correction, so aiming at pairs would leave far too many.
    aim_at_pairs = problem.directed and (bool(problem.pairs) or not searching)
    weights = {
        "uniform": 0.25 if searching else 0.4,
        "close": 0.45 * (top >= 2),
        "reciprocate": 0.1 * (aim_at_pairs and problem.pairs != 0),
        "cycle": CYCLE_SHARE * (problem.directed and problem.fixed_degrees),
        "close_higher": 0.2 * (searching and top >= 3),
    }
    total = sum(weights.values())
    mirrored = 0.0
    if problem.directed:
        # Most mirrored proposals are void, which costs little.
        mirrored = 0.1 if problem.pairs is None else min(0.8, 4 * problem.pairs / max(problem.m, 1))
    return [weights[kind] / total for kind in KINDS], mirrored
