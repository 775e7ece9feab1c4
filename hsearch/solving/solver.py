"""`Solver`, which chooses a search and a heuristic for each problem, runs them, and makes the result."""

import logging
import math
import os
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from decimal import Decimal
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

import attrs

from hsearch.config import expressions
from hsearch.engine.bounds import Bounds, Premise
from hsearch.engine.checkpoint import Checkpoint, checkpoint_of
from hsearch.engine.limits import Limits, parse_table_bytes
from hsearch.engine.memory import Memory
from hsearch.engine.run import NO_ALLOWANCE, Run
from hsearch.engine.search import TWO_WAYS, Search
from hsearch.engine.status import AllowanceSpent, Status, Stop
from hsearch.engine.trace import Trace, trace_length
from hsearch.jit.memo import for_constants, frozen_plugins, remembered
from hsearch.jit.modes import Mode, interpreting, mode, running
from hsearch.jit.stamps import is_constant
from hsearch.jit.trial import change_over, current_trial, outside_trial
from hsearch.model.batched import is_batched
from hsearch.model.domain import Domain, Problem
from hsearch.model.heuristic import Heuristic, check_goal, for_both_ways, resolved_on
from hsearch.model.rules import rules_of
from hsearch.plugins import definitions
from hsearch.plugins.plugin import BuiltIn
from hsearch.solving import defaults, fallbacks, routes
from hsearch.solving.escalation import Step, TableBudget
from hsearch.solving.refutations import refute_at_goal, unless_refuted
from hsearch.solving.result import Result
from hsearch.solving.routes import Watcher, Work
from hsearch.support.errors import InputError, quote
from hsearch.support.reads import recording_reads
from hsearch.support.stopwatch import Stopwatch

log = logging.getLogger("hsearch")

T = TypeVar("T")

_MOST_PARSED = 1000
_parsed: dict[tuple[str, type, str], Any] = {}


def _parse(kind: str, expression: object) -> Any:
    """The plugin that an expression names. It is made only once, unless it may be a user's or may read a file."""
    if not isinstance(expression, str) or (definitions.revision and not isinstance(expression, BuiltIn)):
        return expressions.parse(kind, expression)
    if (plugin := _parsed.get(key := (kind, type(expression), expression))) is None:
        with recording_reads() as paths:
            plugin = expressions.parse(kind, expression)
        if not paths and is_constant(plugin) and len(_parsed) < _MOST_PARSED:
            _parsed[key] = plugin
    return plugin


def _optional(kind: str) -> Callable[[Any], Any]:
    return lambda expression: None if expression is None else _parse(kind, expression)


def _folder(name: Any) -> Path | None:
    if not isinstance(name, str | os.PathLike | None) or name == "":
        raise InputError(f"the checkpoint must be the name of a folder, not {quote(name)}")
    return None if name is None else Path(name)


def _route(name: Any) -> str:
    if not isinstance(name, str) or name not in routes.CHOICES:
        raise InputError(f'compile must be "auto" or "always", not {quote(name)}')
    return name


@attrs.frozen
class Solver:
    """A configuration that is ready to run. A search or heuristic that is None is chosen by each problem's domain."""

    search: Search | None = attrs.field(default=None, converter=_optional("search"))  # type: ignore[misc]
    heuristic: Heuristic | None = attrs.field(default=None, converter=_optional("heuristic"))  # type: ignore[misc]
    optimal: bool = False
    limits: Limits = attrs.Factory(Limits)
    interpret: bool = False
    trace: int | None = attrs.field(default=None, converter=trace_length)  # the expansions to record
    max_tables: int | None = attrs.field(default=None, kw_only=True, converter=parse_table_bytes)
    checkpoint: Path | None = attrs.field(default=None, kw_only=True, converter=_folder)
    cluster: Any = attrs.field(default=None, kw_only=True)  # a hsearch.execution.cluster.Cluster
    compile: str = attrs.field(default="auto", kw_only=True, converter=_route)
    _numbers: Iterator[int] = attrs.field(factory=lambda: count(1), init=False, repr=False, eq=False)
    _budget: TableBudget = attrs.field(init=False, repr=False, eq=False)
    _choices: dict[Any, Any] = attrs.field(factory=dict, init=False, repr=False, eq=False)

    @_budget.default
    def _new_budget(self) -> TableBudget:
        return TableBudget(self.max_tables, self.limits)

    def choose(self, problem: Problem) -> tuple[Search, Heuristic]:
        """The search and the heuristic that run on this problem. Raises InputError if they cannot work together."""
        search, heuristic = self.search, self.heuristic
        if search is None or heuristic is None:
            optimal = self.optimal or bool(self.checkpoint or self.cluster)
            usual_search, usual_heuristic = problem.domain.defaults(problem, optimal, search)
            search = search or _parse("search", usual_search)
            if heuristic and not self.search and not search.informed:
                search = _parse("search", defaults.SEARCH)  # a heuristic that is named is meant to be used
            if heuristic and not self.search and is_batched(heuristic):
                search = _parse("search", defaults.for_batches(self.optimal))
            heuristic = heuristic or _parse("heuristic", usual_heuristic)
        if not search.informed:
            heuristic = _parse("heuristic", defaults.NO_HEURISTIC)
        if self.checkpoint or self.cluster:
            search = self._resumable(search, problem)
        search = fallbacks.search_for(search, problem.domain)
        heuristic = fallbacks.heuristic_for(heuristic, search, problem, self.optimal, bool(self.heuristic))
        resolved = unless_refuted(_resolved(heuristic, problem.domain), problem)
        resolved = _checked(search, resolved, problem.domain, self.optimal)
        if not self.heuristic:
            if (key := (id(resolved), id(problem.domain))) not in self._choices:
                # The others are held, so that the ids stay theirs.
                self._choices[key] = self._budget.within_cap(resolved, problem), resolved, problem.domain
            resolved = self._choices[key][0]
        check_goal(resolved, problem)
        return search, resolved

    def solve(self, problem: Problem, watcher: Watcher | None = None) -> Result:
        """Solves a problem. `watcher` is called with the run a few times a second, and with each better solution."""
        with frozen_plugins(), running(self._mode_for(problem)):
            clock, (search, heuristic) = Stopwatch(), self.choose(problem)
            work = partial(self._solve, problem, search, heuristic, clock, [])
            return self._by_best_route(work, watcher, problem, search, heuristic)

    def traverse(self, problem: Problem, watcher: Watcher | None = None) -> tuple[Run, Status | None, str | None]:
        """Runs a search that looks for no solution, such as one that counts states.

        It returns the run, and the status and reason of the limit that ended it, if one did.
        """
        with frozen_plugins(), running(self._mode_for(problem)):
            search, heuristic = self.choose(problem)

            def work(watcher: Watcher | None, limits: Limits) -> tuple[Run, Status | None, str | None]:
                stop = _until_stopped(search.run, run := Run(problem, heuristic, limits, watcher))
                _note_compiled(run, search, False)
                return (run, stop.status, str(stop)) if stop else (run, None, None)

            return self._by_best_route(work, watcher, problem, search, heuristic)

    def _by_best_route(
        self, work: Work[T], watcher: Watcher | None, problem: Problem, search: Search, heuristic: Heuristic
    ) -> T:
        """Does the work with compiled kernels, or in Python if the choice is open and compiling may not pay."""
        is_open = self.compile == "auto" and not (self.checkpoint or self.cluster)
        if is_open and mode() is Mode.COMPILED and search.compiled:
            usage = routes.usage_of(search, problem.domain, heuristic, self.trace is not None)
            if not (usage.is_compiled or search.is_long(problem)):
                return routes.starting_in_python(work, watcher, self.limits, usage)
        return work(watcher, self.limits)

    def _resumable(self, search: Search, problem: Problem) -> Search:
        """The search to use with a checkpoint or a cluster."""
        if problem.domain._mode:
            raise InputError(f"a checkpoint or a scheduler needs a compiled domain, not {problem.domain}")
        if not search.is_resumable and self.search:
            raise InputError(f"a checkpoint or a scheduler needs the search idastar, not {search}")
        return search if search.is_resumable else _parse("search", defaults.RESUMABLE_SEARCH)

    def _checkpoint_for(self, search: Search, run: Run) -> Checkpoint:
        """The run's checkpoint. It names the configuration as given, since what is chosen depends on the cache."""
        assert self.checkpoint
        given = f"search {self.search or 'by default'}, heuristic {run.heuristic if self.heuristic else 'by default'}"
        return checkpoint_of(run.task, search, given, self.checkpoint, next(self._numbers))

    def _escalating(self, search: Search, run: Run) -> tuple[Search, Stop | None]:
        """Runs the search, and moves on to larger tables whenever the states spent have paid for them.

        It returns the search that ran last, and what stopped it early, if anything did.
        """
        budget, problem, is_open = self._budget, run.problem, self.optimal and self.heuristic is None
        while is_open and (step := budget.after(run.heuristic, problem)):
            before = int(run.counters["generated"])
            run.allowance = before + step.states
            try:
                stop = _until_stopped(partial(_search, search), run)
            except AllowanceSpent:
                change_over()  # before anything is spent or built, which the search would find when it starts again
                run.allowance, run.floor = NO_ALLOWANCE, run.lower_bound
                budget.spend(step, int(run.counters["generated"]) - before)
            else:
                budget.spend(step, int(run.counters["generated"]) - before)
                return search, stop
            if stop := _until_stopped(partial(self._step_up, search, step), run):
                return search, stop
            search = self.choose(problem)[0]
            run.memory = Memory(self.limits.memory_limit, run.check)
        return search, _until_stopped(partial(_search, search), run)

    def _step_up(self, search: Search, step: Step, run: Run) -> None:
        if self._budget.build(step, search, run.problem):
            run.heuristic = step.heuristic

    def _mode_for(self, problem: Problem) -> Mode:
        if problem.domain._mode:
            return problem.domain._mode
        if self.interpret:
            return Mode.INTERPRETED
        return Mode.COMPILED if mode() is Mode.PLAIN else mode()  # a user's function may solve a problem of its own

    def _solve(
        self,
        problem: Problem,
        search: Search,
        heuristic: Heuristic,
        clock: Stopwatch,
        abandoned: list[Bounds],
        watcher: Watcher | None,
        limits: Limits,
    ) -> Result:
        run = Run(problem, heuristic, limits, watcher)
        run.trace = None if self.trace is None else Trace(problem.domain, self.trace)
        run.cluster = self.cluster
        if current_trial():
            abandoned.append(run.bounds)  # if this is not the last call
        with self._checkpoint_for(search, run).opened() if self.checkpoint else nullcontext() as run.checkpoint:
            search, stop = self._escalating(search, run)
        if stop and stop.status == Status.INTERRUPTED and abandoned and not current_trial():
            with suppress(Stop):
                run.bounds.take_over(abandoned[0])  # so that Ctrl-C loses nothing that has been shown
        if self.trace and run.trace and run.counters["expanded"] and not run.trace.states():
            log.warning("%s records no trace, since it expands states in a way of its own", search)
        refute_at_goal(run)
        seconds = run.stopwatch.seconds
        _note_compiled(run, search, self.trace is not None)
        _compare_with_stated(run)
        bounds, (status, reason) = run.bounds, run.bounds.status(stop)
        if self.optimal and bounds.has_converged and not bounds.is_exact:
            raise InputError(f"an optimal solution was asked for, but {reason}")
        return Result(
            instance=problem.id,
            status=status,
            moves=None if run.path is None else problem.domain.write_moves(problem, run.path),
            length=None if run.path is None else len(run.path),
            cost=None if run.path is None else run.cost,
            optimal=bounds.is_optimal,
            lower_bound=None if status == Status.UNSOLVABLE else bounds.lower_bound,
            expanded=int(run.counters["expanded"]),
            generated=int(run.counters["generated"]),
            stored=int(run.counters["stored"]) or None,
            seconds=seconds,
            setup_seconds=max(clock.seconds + clock.setup_seconds - seconds, 0),
            search=_spelled(search),
            heuristic=_spelled(run.heuristic),
            reason=reason,
            compiled=search.compiled and not interpreting(),
            problem=problem,
            path=run.path,
            guide=run.heuristic,
            interrupted=stop is not None and stop.status == Status.INTERRUPTED,
            interpreted=interpreting() and not current_trial(),
            trace=run.trace.expansions() if run.trace else None,
            traced_states=run.trace.states() if run.trace else None,
        )


_resolved = remembered(resolved_on)


@remembered
def _checked(search: Search, heuristic: Heuristic, domain: Domain, optimal: bool) -> Heuristic:
    """The heuristic as this search takes it. Raises InputError if they cannot work together."""
    search.check(domain, heuristic)
    if optimal and not search.is_optimal_on(domain):
        raise InputError(f"an optimal solution was asked for, but {search} does not prove one for {domain}")
    if optimal and not heuristic.admissible:
        raise InputError(f"an optimal solution was asked for, but {heuristic} is not known to be admissible")
    uses_reversed_domain = TWO_WAYS in search.needs and not rules_of(domain).reversible
    return for_both_ways(heuristic) if uses_reversed_domain and search.optimal else heuristic


@for_constants
def _spelled(plugin: Search | Heuristic) -> str:
    return str(plugin)


def _note_compiled(run: Run, search: Search, is_traced: bool) -> None:
    """Records that the cache now has this combination's kernels, if the run has compiled or loaded them."""
    if mode() is Mode.COMPILED and search.compiled and run.counters["generated"]:
        usage = routes.usage_of(search, run.domain, run.heuristic, is_traced)
        if not usage.is_compiled:
            usage.add(math.inf)


def _compare_with_stated(run: Run) -> None:
    """Logs a notice if the run refutes the optimal cost that came with the problem."""
    stated = run.problem.optimal
    if stated is None or not math.isfinite(stated):
        return
    # These quick tests settle nearly every case, which spares short searches the slower one below.
    if run.lower_bound <= stated <= run.cost or abs(stated - run.cost) <= 1e-5 * stated < 0.5:
        return
    # A stated cost is rounded in its last place, and may have been summed from rounded steps.
    last_place = 10.0 ** int(Decimal(str(float(stated))).as_tuple().exponent) if stated % 1 else 0.01
    slack = min(last_place + 1e-5 * stated, 0.5)
    if run.lower_bound - slack <= stated <= run.cost + slack:
        return
    if run.proven:
        found = f"{run.cost:.10g} is proven"
    elif run.cost < stated:
        found = f"this solution costs {run.cost:.10g}"
    else:
        found = "there is no solution" if run.lower_bound == math.inf else f"at least {run.lower_bound:.10g} is proven"
    log.warning("instance %s: its file says that the optimum is %.10g, but %s", run.problem.id, stated, found)


def _search(search: Search, run: Run) -> None:
    """Tries what can be told without a search, and then runs the search."""
    problem, domain = run.problem, run.domain
    if getattr(domain.replay, "__func__", None) is Domain.replay:  # so its states are those of its packing
        for state in (problem.start, problem.goal):
            domain.packing.check(state)
    with outside_trial():
        reason = domain.why_unsolvable(problem)
    if reason:
        run.prove(math.inf, Premise.DOMAIN)
        raise Stop(Status.UNSOLVABLE, reason)
    if domain.meets_goal(problem, problem.start):
        run.offer([])
    else:
        run.prove(domain.lower_bound(problem), Premise.DOMAIN)
        search.run(run)


def _until_stopped(work: Callable[[Run], None], run: Run) -> Stop | None:
    """Does some work, and returns what ended it early, if anything did."""
    try:
        work(run)
    except Stop as stop:
        return stop.with_traceback(None)  # whose frames hold the search's arrays
    except MemoryError:
        return Stop(Status.MEMORY_LIMIT, "the system has no more memory to give")
    except KeyboardInterrupt:
        return Stop(Status.INTERRUPTED, "the search was interrupted")
    finally:
        run.memory.close()
    return None
