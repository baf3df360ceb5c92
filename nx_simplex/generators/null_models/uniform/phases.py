"""Decides, between rounds, how a run of chains goes on. It has three phases.

1. Warm-up, in rounds that grow. After each, the tuning is adapted to the sums of all chains.
2. Measuring. The tuning is frozen, and the chains run until their autocorrelation time is known.
3. Sampling, at that spacing. The chains go on, if need be, until the whole trace passes the test.
   If the longer trace shows that the samples are too close, they are thinned.

A short warm-up leaves the targets off centre by more than the error of a long run. So the centring
is corrected after each round of measuring, and whenever the number of samples has doubled.

Around a dense core, a chain can stay long in one kind of graph before a large exchange takes it to
a more typical kind. So warm-up is lenient with those at first, and again whenever the chains are
apart. If they come to disagree in a later phase, all that went before was warm-up, and it goes on.

Every decision rests on counts of steps and never on the clock, so a seed fixes the result.
"""

import math
from dataclasses import replace

from nx_simplex.generators.null_models.problem import Problem
from nx_simplex.generators.null_models.uniform.convergence import (
    HIGHEST_R_HAT,
    STRICT_R_HAT,
    STRICT_SIZE,
    Mixing,
)
from nx_simplex.generators.null_models.uniform.run import ChainRun, Plan, Run
from nx_simplex.generators.null_models.uniform.tuning import off_centre, wanted_inside

# A round of warm-up adds this share to the run.
_GROWTH = 0.12
_POINTS_A_ROUND = 8
_RECENT_ROUNDS = 5
_LENIENT_SWEEPS = 300
_LEAST_ROUNDS, _LEAST_ROUNDS_TO_TUNE = 3, 20
_MEASURED_R_HAT, _WARM_R_HAT, _APART_R_HAT = 1.1, 1.2, 1.25
# A shorter share of the run cannot show that the chains are apart.
_SHARE_TO_JUDGE = 0.7
# The most of a run that counts as measured. The rest is warm-up.
_SHARE_KEPT = 0.8
# The effective samples that measure the autocorrelation time, and that a converged run has.
_SIZE_TO_MEASURE, _LEAST_SIZE = 30, 50
# A short trace hides slow changes, so a chain that is fast is measured for longer.
_AMPLE_SIZE, _AMPLE_STEPS = 150, 5e6
# The points of a trace for each autocorrelation time or, with a fixed length, for each sample.
_POINTS_A_TIME, _POINTS_A_SAMPLE = 4, 64
# Samples of a fast chain are up to this many autocorrelation times apart, since that costs little.
_MOST_TIMES_APART, _CHEAP_STEPS, _CHEAP_SHUFFLE_SWEEPS = 4, 20_000, 4
_LEAST_STEPS_APART, _MOST_STEPS_APART = 1000, 2**60
# At fewer autocorrelation times apart, k samples are worth fewer than k / 2.
_LEAST_TIMES_APART, _USUAL_TIMES_APART = 0.6, 0.7
# The spacing is shortened if a longer trace shows that this share of it is enough.
_WORTH_SHORTENING = 0.8
# A chain is given up after so many sweeps, or steps if those are more.
_LONGEST_SWEEPS, _LONGEST_STEPS = 1e5, 1e7
# A tuned chain accepts about this share of its moves, and one in its first rounds far fewer.
_USUAL_ACCEPTANCE = 0.25
# Plain steps that take a few seconds, and the simplices for each edge that double a step's cost.
_STRICT_STEPS, _SIMPLICES_A_STEP = 6e7, 5
# How long a chain from a random graph may take to reach the windows.
_LONGEST_WAIT_SWEEPS = 1000


def next_round(problem: Problem, run: Run) -> tuple[int, int]:
    """The points of each chain in the next round before sampling, and their interval."""
    if run.phase == "measuring":
        so_far = sum(map(len, run.chains[0].trace))
        first = math.ceil(_SIZE_TO_MEASURE * _POINTS_A_TIME / 1.5 / len(run.chains))
        return max(so_far // 5 if so_far else first, 8), run.interval
    first = max(problem.m // 8, 200) if problem.constraints else 3 * problem.m
    steps = math.ceil(first + _GROWTH * run.steps_each)
    # A point costs about half as much as a pass of swaps.
    points = min(_POINTS_A_ROUND, max(2, steps // problem.m))
    interval = math.ceil(steps / points)
    return points, max(1, interval // problem.m) * problem.m if problem.is_shuffled else interval


def most_steps(problem: Problem, plan: Plan, run: Run, points: int) -> int:
    """When a segment with frozen tuning is cut short: long after it should have ended."""
    expected = points * run.interval / max(run.tuning.inside, 1e-12)
    factor, sweeps = (30, _LONGEST_WAIT_SWEEPS) if plan.sweeps is None else (10, 10)
    return math.ceil(min(factor * expected + sweeps * max(problem.m, 1000), _MOST_STEPS_APART))


def after_warm_up(problem: Problem, plan: Plan, run: Run, interval: int) -> float:
    """Adapt the tuning, and freeze it if the chains agree. Returns the least steps still needed."""
    assert run.sums is not None
    run.tuning = run.tuning.adapted(problem, run.sums)
    run.restart_sums()
    has_waited = run.steps_each > _LONGEST_WAIT_SWEEPS * problem.m
    for i, chain in enumerate(run.chains):
        chain.trace = chain.trace[-_RECENT_ROUNDS:]
        if chain.inside is None and has_waited:
            run.chains[i] = replace(ChainRun.from_observed(problem), trace=chain.trace)
    is_early = run.rounds < (_LEAST_ROUNDS_TO_TUNE if problem.constraints else _LEAST_ROUNDS)
    lenient_sweeps = min(_LENIENT_SWEEPS, (plan.sweeps or math.inf) / 2)
    if _gains_from_leniency(problem) and run.steps_each < lenient_sweeps * problem.m:
        run.tuning, is_early = replace(run.tuning, is_lenient=True), True
    elif run.tuning.is_lenient:
        run.tuning, is_early = replace(run.tuning, is_lenient=False), True
        for chain in run.chains:
            chain.trace = chain.trace[-1:]
    if plan.sweeps is not None:
        apart = min(max(plan.sweeps * problem.m, _LEAST_STEPS_APART), _MOST_STEPS_APART)
        if run.steps_each >= apart and not is_early:
            _freeze(problem, run, apart / _POINTS_A_SAMPLE)
            _begin_sampling(run, max(1, round(apart / run.steps_a_point)))
        return apart * max(plan.k, plan.chains) + max(0, apart * plan.chains - run.steps)
    if is_early or len(run.chains[0].trace) < _LEAST_ROUNDS:
        return _least_steps_left(problem, plan, run)
    mixing = Mixing.of(run.traces())
    time = mixing.time * interval / (1 + _GROWTH) ** (_RECENT_ROUNDS // 2)
    is_inside = run.tuning.inside > wanted_inside(problem) / 4 and all(c.inside for c in run.chains)
    if (is_inside and mixing.r_hat < _WARM_R_HAT) or _is_hopeless(problem, run):
        _freeze(problem, run, time / _POINTS_A_TIME)
    elif mixing.r_hat > _APART_R_HAT and len(run.chains[0].trace) == _RECENT_ROUNDS:
        run.tuning = replace(run.tuning, is_lenient=_gains_from_leniency(problem))
    return (_SIZE_TO_MEASURE + max(plan.k, _SIZE_TO_MEASURE)) * time


def _least_steps_left(problem: Problem, plan: Plan, run: Run) -> float:
    """Before any autocorrelation is known. Each effective sample has to renew the edges."""
    assert run.last_sums is not None
    accepted = int(run.last_sums.moves[1].sum()) / run.last_sums.steps
    lenient = max(0, _LENIENT_SWEEPS * problem.m - run.steps_each) * _gains_from_leniency(problem)
    renewal = problem.m / min(max(accepted, _USUAL_ACCEPTANCE), 1)
    return plan.chains * lenient + max(plan.k / 2, _LEAST_SIZE) * renewal


def after_measuring(problem: Problem, plan: Plan, run: Run) -> float:
    """Begin sampling, or tune again, or neither. Returns about the steps that are still needed."""
    assert run.sums is not None
    run.correct_centring(problem)
    run.drop_early_points(math.ceil(_SHARE_KEPT * run.steps_each / run.steps_a_point))
    mixing, sums = Mixing.of(run.traces()), run.sums
    time = mixing.time * run.steps_a_point
    is_measured = mixing.r_hat < _MEASURED_R_HAT and mixing.size >= _SIZE_TO_MEASURE
    is_measured &= mixing.size >= _AMPLE_SIZE or sums.steps >= _AMPLE_STEPS
    is_centred = run.tuning.is_centred(problem, sums)
    is_seldom_inside = sums.steps_inside < sums.steps * wanted_inside(problem) / 8
    # A slow chain need not wait for its autocorrelation time, as samples can be thinned later.
    is_slow = sums.steps >= max(_AMPLE_STEPS, run.steps / 3) and not is_seldom_inside
    if ((is_measured or is_slow) and is_centred) or _is_hopeless(problem, run):
        _begin_sampling(run, _spacing(problem, run, mixing))
    elif _are_apart(run, mixing):
        _resume_warm_up(problem, run)
    elif is_measured or is_seldom_inside:
        # The tuning was not good enough, so all this was warm-up.
        tuning = replace(run.tuning, inside=sums.steps_inside / sums.steps)
        tuning = tuning.narrowed(problem, sums) if is_measured else tuning
        run.tuning = tuning.adapted(problem, sums)
        run.restart_sums()
        _freeze(problem, run, min(time / _POINTS_A_TIME, run.steps_each / 100))
    elif mixing.time > 4 * _POINTS_A_TIME:
        run.drop_every_second_point()
    return (max(0, _SIZE_TO_MEASURE - mixing.size) + max(plan.k, _SIZE_TO_MEASURE)) * time


def samples_wanted(problem: Problem, plan: Plan, run: Run) -> tuple[int, float]:
    """How many samples each chain must have given before the next decision, and about how many
    before the last. Both are 0 if the run is over, or back in warm-up.
    """
    wanted, drawn = plan.samples_each, run.chains[0].drawn
    if plan.sweeps is not None or run.is_cut or _is_hopeless(problem, run):
        return (wanted, wanted) if drawn < wanted else (0, 0)
    # At powers of two, which do not depend on k.
    if drawn.bit_count() == 1:
        run.correct_centring(problem)
    mixing = Mixing.of(run.traces())
    if drawn and _are_apart(run, mixing):
        _resume_warm_up(problem, run)
        return 0, 0
    if drawn >= plan.most_kept_each and not _is_well_spaced(plan, run, mixing):
        run.drop_every_second_sample(plan)
        return samples_wanted(problem, plan, run)
    if (
        drawn >= wanted
        and has_converged(plan, run, mixing)
        and not _is_worth_going_on(problem, plan, run, mixing)
    ):
        assert run.sums is not None
        if off_centre(problem, run.sums):
            run.tuning = run.tuning.narrowed(problem, run.sums)
            _resume_warm_up(problem, run)
        return 0, 0
    if (
        drawn < wanted
        and (less := _spacing(problem, run, mixing)) <= _WORTH_SHORTENING * run.spacing
    ):
        run.spacing = less
    next_look = drawn + math.ceil(mixing.points / plan.chains / run.spacing / 8)
    next_look = min(next_look, 2 ** drawn.bit_length())
    next_look = min(next_look, wanted) if drawn < wanted else next_look
    to_pass = (
        drawn
        + _points_to_pass(mixing, HIGHEST_R_HAT, max(plan.k / 2, _LEAST_SIZE))
        / plan.chains
        / run.spacing
    )
    return next_look, max(next_look, wanted * thinning(plan, run, mixing), to_pass)


def _points_to_pass(mixing: Mixing, r_hat: float, size: float) -> float:
    """How many more a test needs, if R-hat's excess falls as the effective size grows."""
    by_r_hat = (min(mixing.r_hat, 2) - 1) / (r_hat - 1)
    return mixing.points * (max(size / max(mixing.size, 1), by_r_hat, 1) - 1)


def _is_worth_going_on(problem: Problem, plan: Plan, run: Run, mixing: Mixing) -> bool:
    """Whether the strict test is not yet passed, and is predicted to take only seconds."""
    steps = _points_to_pass(mixing, STRICT_R_HAT, STRICT_SIZE * plan.chains) * run.steps_a_point
    simplices = sum(count for d, count in problem.hints.items() if d >= 2)
    cost = 0.2 if problem.is_shuffled else 1 + simplices / problem.m / _SIMPLICES_A_STEP
    return run.is_strict and steps > 0 and (run.steps + steps) * cost <= _STRICT_STEPS


def _gains_from_leniency(problem: Problem) -> bool:
    """With free degrees, an exchange passes on no edges."""
    return problem.has_core and problem.has_exchanges and problem.fixed_degrees


def _are_apart(run: Run, mixing: Mixing) -> bool:
    assert run.sums is not None
    return mixing.r_hat > _APART_R_HAT and run.sums.steps > _SHARE_TO_JUDGE * run.steps


def _resume_warm_up(problem: Problem, run: Run) -> None:
    run.phase, run.samples = "warm-up", {}
    run.restart_sums()
    run.tuning, run.spacing = replace(run.tuning, is_lenient=_gains_from_leniency(problem)), 0
    run.rounds += 1
    run.drop_early_points(_POINTS_A_ROUND)


def has_converged(plan: Plan, run: Run, mixing: Mixing) -> bool:
    return (
        mixing.r_hat < HIGHEST_R_HAT
        and mixing.size >= max(plan.k / 2, _LEAST_SIZE)
        and _is_well_spaced(plan, run, mixing)
        and not run.is_cut
        and any(chain.is_far for chain in run.chains)
    )


def _is_well_spaced(plan: Plan, run: Run, mixing: Mixing) -> bool:
    return thinning(plan, run, mixing) * plan.samples_each <= _kept_each(plan, run)


def _kept_each(plan: Plan, run: Run) -> int:
    return min(plan.most_kept_each, *(chain.drawn for chain in run.chains))


def thinning(plan: Plan, run: Run, mixing: Mixing) -> float:
    """Of how many samples one is chosen. Above 1 if the spacing has turned out too short."""
    if plan.k <= plan.chains:
        return 1
    return max(1, _LEAST_TIMES_APART * mixing.time / max(run.spacing, 1))


def _is_hopeless(problem: Problem, run: Run) -> bool:
    """Whether the run cannot be shown to converge, or is far too long for its graph."""
    is_long = run.steps_each > max(_LONGEST_SWEEPS * problem.m, _LONGEST_STEPS)
    return is_long or not any(chain.is_far for chain in run.chains)


def _freeze(problem: Problem, run: Run, steps_a_point: float) -> None:
    """Start the traces afresh, from each chain's last graph inside the windows."""
    unit, least = (problem.m, problem.m) if problem.is_shuffled else (1, max(problem.m / 2, 100))
    inside = max(steps_a_point, least) * run.tuning.inside
    run.phase, run.interval = "measuring", unit * max(1, round(inside / unit))
    run.chains = [chain.restarted(problem) for chain in run.chains]


def _spacing(problem: Problem, run: Run, mixing: Mixing) -> int:
    cheap = max(_CHEAP_STEPS, _CHEAP_SHUFFLE_SWEEPS * problem.m * problem.is_shuffled)
    points = min(_MOST_TIMES_APART * mixing.time, cheap / run.steps_a_point)
    if not _is_hopeless(problem, run):
        points = max(points, _USUAL_TIMES_APART * mixing.time)
    return math.ceil(max(points, _LEAST_STEPS_APART / run.steps_a_point))


def _begin_sampling(run: Run, spacing: int) -> None:
    run.phase, run.spacing, run.samples = "sampling", spacing, {}
    run.rounds += 1
    for chain in run.chains:
        chain.drawn = 0
