"""A configuration that is ready to run: it turns problems into results."""

import logging
import math
import os
import re
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from decimal import Decimal
from functools import lru_cache, partial
from itertools import count
from pathlib import Path
from typing import Any

import attrs

from hsearch.config import expressions
from hsearch.engine.checkpoint import Checkpoint, subject_of
from hsearch.engine.doubts import doubt_at_goal, unless_refuted
from hsearch.engine.limits import Limits, parse_table_bytes
from hsearch.engine.memory import Memory
from hsearch.engine.result import Result
from hsearch.engine.run import NO_ALLOWANCE, Run
from hsearch.engine.status import AllowanceSpent, Status, Stop
from hsearch.engine.tables import Step, TableBudget
from hsearch.engine.trace import Trace, trace_length
from hsearch.interfaces import definitions
from hsearch.interfaces.batched import is_batched
from hsearch.interfaces.domain import Domain
from hsearch.interfaces.heuristic import Heuristic, check_goal, resolved_on, terms_of
from hsearch.interfaces.plugin import BuiltIn
from hsearch.interfaces.problem import Problem
from hsearch.interfaces.search import Search
from hsearch.jit.memo import for_constants, steady
from hsearch.jit.modes import Mode, interpreting, mode, running
from hsearch.support.errors import InputError, quote
from hsearch.support.origins import is_built_in

log = logging.getLogger("hsearch")


def _parse(kind: str, expression: object) -> Any:
    # A user's plugin, or an option in quotes, may read a file as it is made.
    is_fixed = isinstance(expression, str) and not definitions.revision and not re.search("['\"]", expression)
    if is_fixed or isinstance(expression, BuiltIn):
        return _parse_once(kind, expression)
    return expressions.parse(kind, expression)


@lru_cache(maxsize=64, typed=True)
def _parse_once(kind: str, expression: object) -> Any:
    return expressions.parse(kind, expression)


def _optional(kind: str) -> Callable[[Any], Any]:
    return lambda expression: None if expression is None else _parse(kind, expression)


def _folder(name: Any) -> Path | None:
    if not isinstance(name, str | os.PathLike | None) or name == "":
        raise InputError(f"the checkpoint must be the name of a folder, not {quote(name)}")
    return None if name is None else Path(name)


@attrs.frozen
class Solver:
    """What is left as None is chosen for each problem by its domain."""

    search: Search | None = attrs.field(default=None, converter=_optional("search"))  # type: ignore[misc]
    heuristic: Heuristic | None = attrs.field(default=None, converter=_optional("heuristic"))  # type: ignore[misc]
    optimal: bool = False
    limits: Limits = attrs.Factory(Limits)
    interpret: bool = False
    trace: int | None = attrs.field(default=None, converter=trace_length)  # the expansions to record
    max_tables: int | None = attrs.field(default=None, kw_only=True, converter=parse_table_bytes)
    checkpoint: Path | None = attrs.field(default=None, kw_only=True, converter=_folder)
    cluster: Any = attrs.field(default=None, kw_only=True)  # a hsearch.remote.cluster.Cluster
    _numbers: Iterator[int] = attrs.field(factory=lambda: count(1), init=False, repr=False, eq=False)
    _budget: TableBudget = attrs.field(init=False, repr=False, eq=False)
    _choices: dict[Any, Any] = attrs.field(factory=dict, init=False, repr=False, eq=False)

    @_budget.default
    def _new_budget(self) -> TableBudget:
        return TableBudget(self.max_tables, self.limits)

    def choose(self, problem: Problem) -> tuple[Search, Heuristic]:
        """The pair that runs on this problem. Raises InputError if it cannot work."""
        search, heuristic = self.search, self.heuristic
        if search is None or heuristic is None:
            optimal = self.optimal or bool(self.checkpoint or self.cluster)
            usual_search, usual_heuristic = problem.domain.defaults(problem, optimal, search)
            search = search or _parse("search", usual_search)
            if heuristic and not self.search and not search.informed:
                search = _parse("search", BuiltIn("astar"))  # a heuristic that is named is meant to be used
            if heuristic and not self.search and is_batched(heuristic):
                search = _parse("search", BuiltIn("astar(batch=1000)" if self.optimal else "beam"))
            heuristic = heuristic or _parse("heuristic", usual_heuristic)
        if not search.informed:
            heuristic = _parse("heuristic", BuiltIn("zero"))
        if self.checkpoint or self.cluster:
            search = self._in_parts(search, problem)
        key = id(search), id(heuristic), id(problem.domain)
        if key not in self._choices:
            resolved = _checked(search, heuristic, problem, self.optimal)
            resolved = resolved if self.heuristic else self._budget.within_cap(resolved, problem)
            self._choices[key] = resolved, search, heuristic, problem.domain  # held, so that the ids stay theirs
        check_goal(self._choices[key][0], problem)
        return search, self._choices[key][0]

    def solve(self, problem: Problem, watcher: Callable[[Run], None] | None = None) -> Result:
        """`watcher` is called a few times a second, and with each better solution."""
        with steady(), running(self._mode_for(problem)):
            return self._solve(problem, watcher)

    def survey(
        self, problem: Problem, watcher: Callable[[Run], None] | None = None
    ) -> tuple[Run, Status | None, str | None]:
        """Runs a search that looks for no solution, whatever the start. Gives the limit that ended it, if one did."""
        with steady(), running(self._mode_for(problem)):
            search, heuristic = self.choose(problem)
            run = Run(problem, heuristic, self.limits, watcher)
            status, reason = _until_stopped(search.run, run) or (None, None)
            return run, status, reason

    def _in_parts(self, search: Search, problem: Problem) -> Search:
        if problem.domain.is_plain:
            raise InputError("a checkpoint or a scheduler needs a compiled domain, not a problem in plain Python")
        if not search.works_in_parts and self.search:
            raise InputError(f"a checkpoint or a scheduler needs the search idastar, not {search}")
        return search if search.works_in_parts else _parse("search", BuiltIn("idastar(prune=true)"))

    def _checkpoint_for(self, problem: Problem, search: Search, heuristic: Heuristic) -> Checkpoint:
        """By the configuration as it was given, since what is chosen for it changes with the tables in the cache."""
        assert self.checkpoint
        given = f"search {self.search or 'by default'}, heuristic {heuristic if self.heuristic else 'by default'}"
        subject = subject_of(problem, given, [search, *terms_of(heuristic)])
        return Checkpoint(self.checkpoint, next(self._numbers), subject)

    def _escalating(self, search: Search, run: Run) -> tuple[Search, Status, str | None]:
        """Whenever the states spent have paid for larger tables, it builds them, and searches on from its bound."""
        budget, problem, is_open = self._budget, run.problem, self.optimal and self.heuristic is None
        while is_open and (step := budget.after(run.heuristic, problem)):
            before = int(run.tally["generated"])
            run.allowance = before + step.states
            try:
                return search, *_attempt(search, run)
            except AllowanceSpent:
                run.allowance, run.floor = NO_ALLOWANCE, run.lower_bound
            finally:
                budget.spend(step, int(run.tally["generated"]) - before)
            if ending := _until_stopped(partial(self._step_up, search, step), run):
                return search, *ending
            search = self.choose(problem)[0]
            run.memory = Memory(self.limits.memory_limit, run.check)
        return search, *_attempt(search, run)

    def _step_up(self, search: Search, step: Step, run: Run) -> None:
        if self._budget.build(step, search, run.problem):
            run.heuristic = step.heuristic

    def _mode_for(self, problem: Problem) -> Mode:
        if problem.domain.is_plain:
            return Mode.PLAIN
        if self.interpret:
            return Mode.INTERPRETED
        return Mode.COMPILED if mode() is Mode.PLAIN else mode()  # a user's function may solve a problem of its own

    def _solve(self, problem: Problem, watcher: Callable[[Run], None] | None) -> Result:
        search, heuristic = self.choose(problem)
        run = Run(problem, heuristic, self.limits, watcher)
        run.trace = None if self.trace is None else Trace(problem.domain, self.trace)
        run.cluster = self.cluster
        with (
            self._checkpoint_for(problem, search, heuristic).opened()
            if self.checkpoint
            else nullcontext() as run.checkpoint
        ):
            search, status, reason = self._escalating(search, run)
        if self.trace and run.trace and run.tally["expanded"] and not run.trace.states():
            log.warning("%s records no trace, since it expands states in a way of its own", search)
        doubt_at_goal(run)
        _compare_with_stated(run)
        solved = run.path is not None
        return Result(
            instance=problem.id,
            status=Status.SOLVED if solved else status,
            moves=None if run.path is None else problem.domain.write_moves(problem, run.path),
            length=None if run.path is None else len(run.path),
            cost=run.cost if solved else None,
            optimal=run.proven,
            lower_bound=None if run.lower_bound == math.inf else min(run.lower_bound, run.cost),
            expanded=int(run.tally["expanded"]),
            generated=int(run.tally["generated"]),
            stored=int(run.tally["stored"]) or None,
            seconds=run.stopwatch.seconds,
            setup_seconds=run.stopwatch.setup_seconds,
            search=_spelled(search),
            heuristic=_spelled(run.heuristic),
            reason=reason,
            problem=problem,
            path=run.path,
            guide=run.heuristic,
            interrupted=status == Status.INTERRUPTED,
            interpreted=interpreting(),
            trace=run.trace.expansions() if run.trace else None,
            traced_states=run.trace.states() if run.trace else None,
        )


def _checked(search: Search, heuristic: Heuristic, problem: Problem, optimal: bool) -> Heuristic:
    heuristic = unless_refuted(resolved_on(heuristic, problem.domain), problem)
    _check(search, heuristic, problem.domain, optimal)
    return heuristic


@for_constants
def _check(search: Search, heuristic: Heuristic, domain: Domain, optimal: bool) -> None:
    search.check(domain, heuristic)
    if optimal and not search.is_optimal_on(domain):
        raise InputError(f"an optimal solution was asked for, but {search} does not prove one for {domain}")
    if optimal and not heuristic.admissible:
        raise InputError(f"an optimal solution was asked for, but {heuristic} is not known to be admissible")


@for_constants
def _spelled(plugin: Search | Heuristic) -> str:
    return str(plugin)


def _compare_with_stated(run: Run) -> None:
    """Gives a notice if the run refutes the optimal cost that came with the problem."""
    stated = run.problem.optimal
    if stated is None or not math.isfinite(stated):
        return
    # The usual cases, without the time that reading its last place takes.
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


def _attempt(search: Search, run: Run) -> tuple[Status, str | None]:
    """Runs the search, and says how it ended if it holds no solution."""
    if ending := _until_stopped(partial(_search, search), run):
        return ending
    if run.path is not None:
        return Status.SOLVED, None
    if run.lower_bound == math.inf:
        return Status.UNSOLVABLE, "no path leads to the goal"
    return Status.GAVE_UP, "the search ended without a solution, though there may be one"


def _search(search: Search, run: Run) -> None:
    problem = run.problem
    if not is_built_in(problem.domain) and type(problem.domain).replay is Domain.replay:
        for state in (problem.start, problem.goal):
            problem.domain.packing.check(state)
    if obstacle := problem.domain.obstacle(problem):
        run.prove(math.inf)
        raise Stop(Status.UNSOLVABLE, obstacle)
    if problem.domain.meets_goal(problem, problem.start):
        run.offer([], optimal=True)
    else:
        run.prove(problem.domain.lower_bound(problem))
        search.run(run)


def _until_stopped(work: Callable[[Run], None], run: Run) -> tuple[Status, str] | None:
    try:
        work(run)
    except Stop as stop:
        return stop.status, str(stop)
    except MemoryError:
        return Status.MEMORY_LIMIT, "the system has no more memory to give"
    except KeyboardInterrupt:
        return Status.INTERRUPTED, "the search was interrupted"
    finally:
        run.memory.close()
    return None
