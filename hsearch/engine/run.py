"""`Run`, one search of one problem: its task, counters, limits, progress and bounds."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn, TypeVarTuple

import attrs

from hsearch.engine import probes
from hsearch.engine.bounds import Bounds, Premise
from hsearch.engine.checkpoint import Checkpoint
from hsearch.engine.limits import Limits
from hsearch.engine.memory import Memory
from hsearch.engine.slices import Counters, Pace, Pacer, Slices
from hsearch.engine.status import AllowanceSpent, Status, Stop
from hsearch.engine.trace import Trace
from hsearch.jit import Kernel, kernel_of
from hsearch.jit.kernels import kernel_for
from hsearch.jit.memo import remembered
from hsearch.jit.trial import current_trial
from hsearch.model.batched import is_batched
from hsearch.model.domain import Domain, Problem
from hsearch.model.heuristic import Heuristic, data_for_target, without_claims
from hsearch.model.packing import State
from hsearch.model.task import Guarantee, Task
from hsearch.model.task import Parts as Parts
from hsearch.support.errors import InvalidSolution, PluginError
from hsearch.support.stopwatch import Stopwatch, setting_up

Ts = TypeVarTuple("Ts")

NO_ALLOWANCE = 2**62

_REPORT_SECONDS = 0.1


@remembered
def _pace_of(domain: Domain, heuristic: Heuristic) -> Pace:
    """The length of a slice for these plugins, which one solve leaves for the next.

    A batch heuristic starts with one state, since a call to a model may take any time.
    """
    return Pace(1, 1) if is_batched(heuristic) else Pace(2000, 50_000)


class Run:
    """What a search works with: it gives the problem, enforces the limits, and takes solutions and bounds.

    A limit or Ctrl-C ends the search by an exception from one of its methods. Compiled code hears no signal, so
    kernels run in short slices, through `finish`.
    """

    def __init__(
        self, problem: Problem, heuristic: Heuristic, limits: Limits, watcher: Callable[["Run"], None] | None = None
    ) -> None:
        self.stopwatch = Stopwatch()
        self.problem, self.domain, self.limits = problem, problem.domain, limits
        self.bounds = Bounds(Task(problem, heuristic))
        self.memory = Memory(limits.memory_limit, self.check)
        self.counters: Any = Counters.new()
        self.branching = max(len(self.domain.move_names), 1)
        self.improving = False  # set by a search that wants each better solution shown as it comes
        self.trace: Trace | None = None
        self.allowance = NO_ALLOWANCE  # how many states may be generated before `check` raises AllowanceSpent
        self.floor: float = 0  # the bound that an earlier search in this run proved, from which IDA* may start
        self.generated_earlier = 0  # the part of `generated` that a checkpoint brought; it is exempt from the limit
        self.checkpoint: Checkpoint | None = None
        self.cluster: Any = None
        self._least_costs: dict[State, float] = {}
        self._watcher, self._reported, self._trial = watcher, 0.0, current_trial()
        self._pacer = Pacer(self.counters, self.check, _pace_of(self.domain, heuristic))

    # Inputs

    @property
    def task(self) -> Task:
        """The inputs of this run."""
        return self.bounds.task

    @property
    def heuristic(self) -> Heuristic:
        """The heuristic, with the claims that hold for this run."""
        return self.bounds.task.heuristic

    @heuristic.setter
    def heuristic(self, heuristic: Heuristic) -> None:
        self.bounds.task = attrs.evolve(self.task, heuristic=heuristic)

    @property
    def parts(self) -> Parts:
        """The kernels of the domain and the heuristic."""
        return self.task.parts

    @property
    def unit_costs(self) -> bool:
        """Whether every move costs 1."""
        return Guarantee.UNIT_COSTS in self.task.guarantees

    @property
    def data(self) -> Any:
        """The first argument of the domain's kernels."""
        return self.task.data

    def heuristic_data(self, target: State) -> Any:
        """The first argument of the heuristic's kernels, for this target."""
        with setting_up():
            return data_for_target(self.heuristic, self.domain, target)

    def reversed_task(self) -> Task:
        """The task of a backward search. From then on, the run has only the guarantees that hold both ways."""
        backward = self.task.reversed()
        if self.heuristic.admissible and not backward.heuristic.admissible:
            self.heuristic = without_claims(self.heuristic)
        return backward

    def key(self, state: State) -> tuple[int, ...]:
        """A state in its packed form."""
        return self.domain.packing.pack(state)

    # Running

    def compile(self, compose: Callable[..., Kernel], *options: Any) -> Kernel:
        """The compiled form of the kernel that `compose(parts, *options)` returns. Call it with `advance`."""
        with setting_up():
            return kernel_of(compose, self.parts, *options)

    def finish(self, search: Callable[[*Ts], int], *args: *Ts) -> int:
        """Calls a kernel with these structures, slice by slice, and returns its first signal other than PAUSED."""
        return self.slices(search, *args).finish()

    def slices(self, search: Callable[[*Ts], int], *args: *Ts) -> Slices:
        """The same as an iterable, for a loop that wants to act between slices."""
        return Slices(self._pacer, self._prove_by_estimates, search, args)

    def prepare(self, search: Kernel) -> Kernel:
        """A kernel, compiled or interpreted as this run is, to be called directly with its structures' `native()`
        forms.
        """
        with setting_up():
            return kernel_for(search, ())

    def advance(self, kernel: Kernel, *args: Any) -> int:
        """Checks the limits, then calls `kernel(counters, *args)` for a slice of a few milliseconds."""
        return self._pacer.call(kernel, (self.counters, *args))

    def check(self) -> int:
        """Ends the search if a limit is reached. Otherwise returns how many more states it may generate."""
        if self._trial:
            self._trial.check()
        time_limit, node_limit = self.limits.time_limit, self.limits.node_limit
        seconds = self.stopwatch.seconds
        if time_limit is not None and seconds >= time_limit:
            raise Stop(Status.TIME_LIMIT, f"the time limit of {time_limit:g} s was reached")
        if self._watcher and seconds - self._reported >= _REPORT_SECONDS:
            self._reported = seconds
            self._watcher(self)
        # A kernel pauses between expansions, so the last one must still fit.
        generated = int(self.counters["generated"])
        if (room := int(node_limit or 2**62) + self.generated_earlier - generated - self.branching + 1) <= 0:
            self.stop_at_node_limit()
        if generated >= self.allowance:
            raise AllowanceSpent
        return min(room, self.allowance - generated)

    def stop_at_node_limit(self) -> NoReturn:
        """Ends the search because of the node limit."""
        raise Stop(Status.NODE_LIMIT, f"the node limit of {self.limits.node_limit:,.0f} was reached")

    @contextmanager
    def part(self, problem: Problem, heuristic: Heuristic) -> Iterator["Run"]:
        """A context that gives a run on a subproblem, whose time, memory and counts are charged to this one."""
        self.check()
        inner = Run(problem, heuristic, self.limits)
        inner.generated_earlier = self.generated_earlier - int(self.counters["generated"])
        inner.stopwatch, inner.memory = self.stopwatch, self.memory
        try:
            yield inner
        finally:
            for name in ("expanded", "generated", "stored"):
                self.counters[name] += inner.counters[name]

    # For searches in plain Python, which are simpler to write and some hundred times slower

    def successors(self, state: State) -> list[tuple[int, State, float]]:
        """Each legal move from a state, with its child and its cost. It counts an expansion, and checks the limits."""
        self.check()
        found = probes.successors(self.domain, state)
        if self.counters["generated"] + len(found) - self.generated_earlier > (self.limits.node_limit or math.inf):
            self.stop_at_node_limit()
        self.counters["expanded"] += 1
        self.counters["generated"] += len(found)
        is_traced, check_costs = self.trace and self.trace.is_open, self.domain._check_costs
        if is_traced or check_costs:
            costs = self._least_costs  # the search keeps its own, so these are the least that it can know of
            g = costs.setdefault(state, 0)
            if self.trace and is_traced:
                self.trace.add(state, g, self.estimate(state))
            if check_costs:
                check_costs(state, g)
            for _, child, cost in found:
                costs[child] = min(g + cost, costs.get(child, math.inf))
        return found

    def is_goal(self, state: State) -> bool:
        """Whether the search may end at a state."""
        return self.domain.meets_goal(self.problem, state)

    def estimate(self, state: State) -> float:
        """The heuristic's estimate of the cost from a state to the goal."""
        return float(probes.estimate(self.heuristic, Problem(self.domain, state, self.problem.goal)))

    # Findings

    def offer(self, moves: Sequence[int], optimal: bool = False) -> None:
        """Replays a solution, and keeps it if it is the cheapest so far.

        `optimal` says that it is optimal whatever the heuristic is, as in breadth-first search. If that rests on h,
        leave it out, and call `prove(run.cost, Premise.HEURISTIC)`.
        """
        path = list(map(int, moves))
        try:
            cost = self.domain.solution_cost(self.problem, path)
        except InvalidSolution as error:
            raise PluginError(f"the search's solution does not replay: {error}{self.domain._replay_advice}") from error
        improves = self.bounds.offer(path, cost)
        if optimal:
            self.bounds.prove(cost, Premise.SEARCH)
        if improves and self._watcher:
            self._watcher(self)

    def prove(self, bound: float, premise: Premise = Premise.SEARCH) -> None:
        """Notes that no solution costs less than `bound`; with infinity, that there is no cheaper one at all.

        If the bound comes from h, or the search has pruned by h, pass `Premise.HEURISTIC`. It then counts only if the
        heuristic is admissible.
        """
        self.bounds.prove(bound, premise)

    def _prove_by_estimates(self, bound: float) -> None:
        self.bounds.prove(bound, Premise.HEURISTIC)

    @property
    def path(self) -> list[int] | None:
        """The cheapest solution so far."""
        return self.bounds.path

    @property
    def cost(self) -> float:
        """The cost of the cheapest solution so far, or infinity."""
        return self.bounds.cost

    @property
    def lower_bound(self) -> float:
        """The best proven bound: every solution costs at least this much."""
        return self.bounds.lower_bound

    @lower_bound.setter
    def lower_bound(self, bound: float) -> None:
        self.prove(bound)

    @property
    def proven(self) -> bool:
        """Whether the bound has reached the cost of the solution in hand."""
        return self.bounds.has_converged
