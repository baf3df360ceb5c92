"""Runs several chains in rounds of tasks, as `phases` directs, and takes the samples from them."""

from collections.abc import Callable

from nx_simplex._kernels.core.schedule import Worker
from nx_simplex._runtime.deadline import Deadline
from nx_simplex._runtime.executor import Executor
from nx_simplex.generators.null_models.kernels import Start
from nx_simplex.generators.null_models.problem import Problem
from nx_simplex.generators.null_models.uniform import phases
from nx_simplex.generators.null_models.uniform.forecast import Forecast
from nx_simplex.generators.null_models.uniform.run import ChainRun, Plan, Run
from nx_simplex.generators.null_models.uniform.saved import SavedChains
from nx_simplex.generators.null_models.uniform.segments import Segment, Task, run_segments
from nx_simplex.generators.null_models.uniform.tuning import Tuning

# Leads a random graph towards the constraints, for a chain's number and a seed.
StartFar = Callable[[Problem, tuple[int, int], Worker], Start]

_TASK_SECONDS = 4.0
# A chain that is outside the windows for a whole round of this many sweeps is brought back.
_SWEEPS_OUTSIDE = 100


class _OutOfTime(Exception):
    """The chains must stop, to leave time for the samples that are missing."""


class Sampler:
    """The chains end at `stop`, whatever their state."""

    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        executor: Executor,
        saved: SavedChains,
        forecast: Forecast,
        stop: Deadline,
        start_far: StartFar,
    ) -> None:
        self._problem, self._plan, self._executor = problem, plan, executor
        self._saved, self._forecast, self._stop = saved, forecast, stop
        self._start_far, self.is_out_of_time = start_far, False
        # With a checkpoint no time is wasted, as a later call can go on.
        self._gives_up = plan.sweeps is None and not saved.is_kept

    def sample(self, run: Run | None, spare_seconds: float) -> Run:
        """Go on with `run`, or start one. Samples still missing at `stop` get `spare_seconds`."""
        try:
            run = run or self._start()
            while not self._advance(run):
                pass
        except _OutOfTime:
            self.is_out_of_time = True
            run = run or self._new_run({})
            self._draw_by_the_clock(run, spare_seconds)
        finally:
            self._saved.save()
        return run

    def _advance(self, run: Run) -> bool:
        """Run up to the next decision. True if the run is over."""
        if run.phase != "sampling":
            self._round(run)
            self._saved.keep_run(run)
            return False
        wanted, in_all = phases.samples_wanted(self._problem, self._plan, run)
        if wanted:
            self._draw(run, wanted, in_all)
        return not wanted and run.phase == "sampling"

    def _watch(self) -> None:
        self._forecast.show()
        if self._stop.has_passed() or (self._gives_up and self._forecast.is_hopeless):
            raise _OutOfTime

    def _start(self) -> Run:
        """Every second chain starts from a random graph, and the others from the observed one."""
        far: dict[int, ChainRun] = {}
        tasks = [(i, self._plan.seed("start", i)) for i in range(1, self._plan.chains, 2)]

        def receive(task: tuple[int, int], start: Start) -> None:
            # If it fell short, the walls may still draw the chain inside during warm-up.
            inside = start.state if start.has_arrived else None
            far[task[0]] = ChainRun(start.state, inside, True, start.steps)

        self._executor.run(self._start_far, tasks, receive, self._watch)
        run = self._new_run(far)
        self._saved.keep_run(run)
        return run

    def _new_run(self, far: dict[int, ChainRun]) -> Run:
        chains = [
            far.get(i) or ChainRun.from_observed(self._problem) for i in range(self._plan.chains)
        ]
        return Run(chains, Tuning.initial(self._problem))

    def _round(self, run: Run) -> None:
        """One segment of every chain, before sampling."""
        problem, plan, is_warming = self._problem, self._plan, run.phase == "warm-up"
        points, interval = phases.next_round(problem, run)
        seeds = [[plan.seed("round", run.rounds, i)] for i in range(plan.chains)]
        most = phases.most_steps(problem, plan, run, points)
        tasks = [
            Task(
                i,
                chain.state,
                run.tuning,
                seeds[i],
                points,
                interval,
                most,
                is_warming,
                not run.rounds,
            )
            for i, chain in enumerate(run.chains)
        ]
        done: dict[int, list[Segment]] = {}
        self._executor.run(run_segments, tasks, lambda t, s: done.update({t.chain: s}), self._watch)
        for i, chain in enumerate(run.chains):
            (segment,) = done[i]
            run.add(chain, segment)
            if segment.inside is None and points * interval > _SWEEPS_OUTSIDE * problem.m:
                chain.state = chain.inside or chain.state
        run.rounds += 1
        if is_warming:
            steps_left = phases.after_warm_up(problem, plan, run, interval)
        else:
            steps_left = phases.after_measuring(problem, plan, run)
        self._forecast.update(run.steps, steps_left, is_least=plan.sweeps is None)

    def _draw(self, run: Run, wanted: int, in_all: float) -> None:
        """Bring every chain to `wanted` samples, of the `in_all` that it is predicted to give."""

        def seeds(i: int, most: int) -> list[int]:
            numbers = range(run.chains[i].drawn, min(run.chains[i].drawn + most, wanted))
            key = run.rounds, run.spacing, i
            return [self._plan.seed("sample", *key, number) for number in numbers]

        def receive(task: Task, segments: list[Segment]) -> None:
            for seed, segment in zip(task.seeds, segments, strict=True):
                self._saved.keep_segment(seed, segment)
                run.add_sample(task.chain, segment, self._plan)

        for i, chain in enumerate(run.chains):
            while chain.drawn < wanted and (saved := self._saved.segment(*seeds(i, 1))):
                run.add_sample(i, saved, self._plan)
        most = phases.most_steps(self._problem, self._plan, run, run.spacing)
        while any(chain.drawn < wanted for chain in run.chains):
            left = sum(max(0, in_all - chain.drawn) for chain in run.chains)
            steps = run.spacing * run.steps_a_point
            self._forecast.update(run.steps, left * steps, is_least=False)
            batch = max(1, int(self._forecast.steps_in(_TASK_SECONDS) / steps))
            tasks = [
                Task(i, chain.state, run.tuning, seeds(i, batch), run.spacing, run.interval, most)
                for i, chain in enumerate(run.chains)
                if chain.drawn < wanted
            ]
            self._executor.run(run_segments, tasks, receive, self._watch, save=self._saved.save)

    def _draw_by_the_clock(self, run: Run, seconds: float) -> None:
        """Draw the missing samples as far apart as `seconds` allow. They are never saved."""
        count, k = len(run.chains), self._plan.k
        missing = [[j for j in range(i, k, count) if j not in run.samples] for i in range(count)]
        each = seconds * min(self._executor.threads, count) / max(1, sum(map(len, missing)))
        tasks = []
        for i, chain in enumerate(run.chains):
            seeds = [self._plan.seed("hurried", j) for j in missing[i]]
            start = chain.restarted(self._problem).state
            tasks.append(Task(i, start, run.tuning, seeds, 0, 0, seconds=each))

        def receive(task: Task, segments: list[Segment]) -> None:
            graphs = (segment.end.edges for segment in segments)
            run.samples.update(zip(missing[task.chain], graphs, strict=True))

        self._executor.run(run_segments, tasks, receive, self._forecast.show)
