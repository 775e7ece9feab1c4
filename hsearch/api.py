"""The functions that a script calls."""

import os
import random
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import Any

import attrs

from hsearch.config import expressions, folders
from hsearch.engine import probes
from hsearch.engine.limits import Limits
from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.jit.memo import frozen_plugins
from hsearch.jit.modes import interpreting_if
from hsearch.model.domain import Domain, Problem
from hsearch.model.heuristic import Heuristic, check_goal
from hsearch.model.textbooks import is_textbook_problem
from hsearch.solving import defaults
from hsearch.solving.result import Result
from hsearch.solving.solver import Solver
from hsearch.support.errors import InputError, unknown
from hsearch.support.text import Source


def solve(
    instance: Any,
    *,
    search: str | Search | None = None,
    heuristic: str | Heuristic | None = None,
    optimal: bool = False,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: int | str | None = None,
    progress: Callable[[Run], None] | None = None,
    interpret: bool = False,
    trace: int | None = None,
    max_tables: int | str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    domain: str | Domain | None = None,
    **options: Any,
) -> Result:
    """Solves one instance: a Problem, text, a Path, a value that the domain can read, or a textbook problem.

    `options`, such as `goal="snail"`, go to the domain. A limit or Ctrl-C ends in a result too.
    """
    limits, cluster = Limits(time_limit, node_limit, memory_limit), cluster_at(scheduler)
    solver = Solver(
        search,
        heuristic,
        optimal,
        limits,
        interpret,
        trace,
        max_tables=max_tables,
        checkpoint=checkpoint,
        cluster=cluster,
    )
    return solver.solve(one_problem(instance, domain, options), progress)


def evaluate(
    instance: Any,
    heuristic: str | Heuristic,
    *,
    interpret: bool = False,
    domain: str | Domain | None = None,
    **options: Any,
) -> float:
    """The heuristic's estimate of the cost from the instance's start to its goal."""
    problem = one_problem(instance, domain, options)
    with frozen_plugins(), interpreting_if(interpret):
        resolved = expressions.parse("heuristic", heuristic).resolve(problem.domain)
        check_goal(resolved, problem)
        value = probes.estimate(resolved, problem)
    return int(value) if isinstance(value, Fraction) and value.denominator == 1 else float(value)


def verify(
    instance: Any,
    moves: str | Sequence[Any],
    *,
    interpret: bool = False,
    domain: str | Domain | None = None,
    **options: Any,
) -> float:
    """What a solution costs. Raises InvalidSolution, which names the fault, if it is not one."""
    problem = one_problem(instance, domain, options)
    with frozen_plugins(), interpreting_if(interpret):
        written: Any = moves if isinstance(moves, str) else problem.domain.spell_moves(moves)
        path = problem.domain.verify(problem, written)
        return problem.domain.solution_cost(problem, path)


def generate(
    count: int = 1,
    *,
    seed: int | None = None,
    walk: int | None = None,
    domain: str | Domain | None = None,
    **options: Any,
) -> Iterator[Problem]:
    """Random solvable problems: uniform ones, or ones that are `walk` random moves from the goal."""
    if count < 0 or (walk or 0) < 0:
        raise InputError("count and walk cannot be negative")
    chosen, rng = configure(domain, options), random.Random(seed)
    return (attrs.evolve(chosen.generate(rng, walk), id=number + 1) for number in range(count))


def read(
    source: str | os.PathLike[str] | Source | list[Path], *, domain: str | Domain | None = None, **options: Any
) -> Iterator[Problem]:
    """The problems in text (a string), a file or folder (a Path) or a list of Paths, one by one."""
    if isinstance(source, list) or (isinstance(source, os.PathLike) and os.path.isdir(source)):
        chosen = configure(domain, options)
        paths = list(map(Path, source)) if isinstance(source, list) else [Path(source)]
        yield from folders.read_each(paths, lambda file: read(file, domain=chosen), chosen.file_suffix)
        return
    if not isinstance(source, Source):
        source = Source(text=source) if isinstance(source, str) else Source(Path(source))
    empty = True
    for problem in configure(domain, options).read(source):
        empty = False
        yield problem
    if empty:
        raise source.error("the input holds no instance")


def suite(name: str, *, domain: str | Domain | None = None, **options: Any) -> list[Problem]:
    """The problems of a bundled suite."""
    chosen = configure(domain, options)
    if name not in chosen.suites():
        raise unknown("suite", name, chosen.suites())
    return list(read(chosen.suites()[name], domain=chosen))


def cluster_at(scheduler: str | None) -> Any:
    if scheduler is None:
        return None
    from hsearch.execution.cluster import Cluster  # which most runs need not wait for

    return Cluster(scheduler)


def configure(domain: str | Domain | None, options: dict[str, Any]) -> Domain:
    """The domain with the given options set. An option of None is left as it is."""
    chosen = expressions.parse("domain", defaults.DOMAIN if domain is None else domain)
    given = {name: value for name, value in options.items() if value is not None}
    known = [option.alias for option in chosen.options()]
    for name in given:
        if name not in known:
            raise unknown(f"option of {chosen}", name, known)
    return attrs.evolve(chosen, **given) if given else chosen


def one_problem(instance: Any, domain: str | Domain | None, options: dict[str, Any]) -> Problem:
    """The problem that anything given to `solve` stands for."""
    if domain is None and is_textbook_problem(instance):
        instance = Problem.from_object(instance)
    if isinstance(instance, Problem):
        if not options:
            return instance
        if options.get("goal") is not None:
            raise InputError("a Problem brings its own goal")
        return attrs.evolve(instance, domain=configure(instance.domain, options))
    if not isinstance(instance, str | os.PathLike):
        return configure(domain, options).convert(instance)
    first, *others = islice(read(instance, domain=domain, **options), 2)
    if others:
        raise InputError("the input holds several instances; loop over hsearch.read(...) to take each")
    return first
