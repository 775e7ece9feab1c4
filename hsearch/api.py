"""The functions that a script calls: `solve`, `evaluate`, `verify`, `generate`, `read` and `suite`."""

import os
import random
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from hsearch.config import expressions, folders
from hsearch.engine import probes
from hsearch.engine.limits import Limits
from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.jit.memo import frozen_plugins
from hsearch.jit.modes import interpreting_if
from hsearch.jit.trial import briefly
from hsearch.model.domain import Domain, Problem
from hsearch.model.heuristic import Heuristic, check_goal
from hsearch.model.textbooks import is_textbook_problem
from hsearch.solving import defaults
from hsearch.solving.result import Result
from hsearch.solving.solver import Solver
from hsearch.support.errors import InputError, unknown
from hsearch.support.text import Source

if TYPE_CHECKING:
    from hsearch.execution.cluster import Cluster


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
    compile: str = "auto",
    domain: str | Domain | None = None,
    **options: Any,
) -> Result:
    """Solves one instance, and returns a `Result`.

    An unsolvable instance, a limit and Ctrl-C all end in a result too, whose `status` says what happened.

    Args:
        instance: A `Problem`; text or a `Path` that holds one instance; a value that the domain can convert, such as a
            list or an array; or a problem written for aima-python or simpleai.
        search: An expression such as "astar(weight=2)", or a `Search`. By default the domain chooses.
        heuristic: An expression such as "max(md + lc, wd)", or a `Heuristic`. By default the domain chooses.
        optimal: Whether the solution must be proven optimal. A search or heuristic that cannot prove it is refused.
        time_limit: The most seconds to search, not counting set-up such as compiling and building tables.
        node_limit: The most states to generate.
        memory_limit: The most memory to use, in bytes or as text such as "4GB". By default it is three quarters of what
            is available.
        progress: A function that is called with the `Run` a few times a second, and with each better solution.
        interpret: Whether to run the kernels as plain Python, so that a debugger works. It overrides `compile`.
        trace: How many of the first expansions to record in `Result.trace`.
        max_tables: The size of the largest tables that `optimal` may build unasked. By default it is 1GB.
        checkpoint: A folder in which IDA* saves its progress, so that the same call resumes it.
        scheduler: The address of a Dask scheduler, over whose workers IDA* is spread.
        compile: "auto" starts in Python unless the combination is compiled already, and compiles once that pays.
            "always" compiles first. The answer is the same.
        domain: The domain that reads the instance, as an expression or a `Domain`. By default it is `tiles`. A
            `Problem` brings its own.
        **options: Options of the domain, such as `goal="snail"`.

    Raises:
        InputError: The instance or an argument is not valid, or the plugins cannot work together.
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
        compile=compile,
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
    """Returns a heuristic's estimate of the cost from an instance's start to its goal.

    Args:
        instance: Anything that `solve` takes.
        heuristic: An expression such as "md + lc", or a `Heuristic`.
        interpret: Whether to run the kernels as plain Python.
        domain: The domain that reads the instance, as for `solve`.
        **options: Options of the domain.

    Raises:
        InputError: The instance is not valid, or the heuristic does not serve its domain or goal.
    """
    problem = one_problem(instance, domain, options)
    with frozen_plugins(), interpreting_if(interpret):
        resolved = expressions.parse("heuristic", heuristic).resolve(problem.domain)
        check_goal(resolved, problem)
        value = briefly(lambda: probes.estimate(resolved, problem))
    return int(value) if isinstance(value, Fraction) and value.denominator == 1 else float(value)


def verify(
    instance: Any,
    moves: str | Sequence[Any],
    *,
    interpret: bool = False,
    domain: str | Domain | None = None,
    **options: Any,
) -> float:
    """Replays a solution, and returns its cost.

    Args:
        instance: Anything that `solve` takes.
        moves: The moves, as one line of text or as a list such as `Result.moves`.
        interpret: Whether to run the kernels as plain Python.
        domain: The domain that reads the instance, as for `solve`.
        **options: Options of the domain.

    Raises:
        InvalidSolution: A move is illegal, or the moves do not end at the goal. The message says which.
    """
    problem = one_problem(instance, domain, options)
    with frozen_plugins(), interpreting_if(interpret):
        written: Any = moves if isinstance(moves, str) else problem.domain.spell_moves(moves)
        return briefly(lambda: problem.domain.solution_cost(problem, problem.domain.verify(problem, written)))


def generate(
    count: int = 1,
    *,
    seed: int | None = None,
    walk: int | None = None,
    domain: str | Domain | None = None,
    **options: Any,
) -> Iterator[Problem]:
    """Returns an iterator over random solvable problems, whose ids count from 1.

    Args:
        count: How many problems to make.
        seed: The same seed gives the same problems. By default they differ each time.
        walk: Each start is this many random moves from the goal. By default it is uniformly random.
        domain: The domain, as an expression or a `Domain`. By default it is `tiles`.
        **options: Options of the domain, such as `size="4x4"`.
    """
    if count < 0 or (walk or 0) < 0:
        raise InputError("count and walk cannot be negative")
    chosen, rng = configure(domain, options), random.Random(seed)
    return (attrs.evolve(chosen.generate(rng, walk), id=number + 1) for number in range(count))


def read(
    source: str | os.PathLike[str] | Source | list[Path], *, domain: str | Domain | None = None, **options: Any
) -> Iterator[Problem]:
    """Yields the problems in some text, a file or a folder, one at a time.

    Args:
        source: The text itself (a string is never a file's name), the `Path` of a file or a folder, a list of paths, or
            a `Source`.
        domain: The domain, as an expression or a `Domain`. By default it is `tiles`.
        **options: Options of the domain, such as `size="4x4"`.

    Raises:
        InputError: The source cannot be read, holds no instance, or holds one that is not valid. It is raised when the
            iteration gets that far.
    """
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
    """Returns the problems of a bundled suite, as a list.

    Args:
        name: The suite's name, such as "korf100". `hsearch list` shows them all.
        domain: The domain that has the suite, as an expression or a `Domain`. By default it is `tiles`.
        **options: Options of the domain.

    Raises:
        InputError: The domain has no suite of this name.
    """
    chosen = configure(domain, options)
    if name not in chosen.suites():
        raise unknown("suite", name, chosen.suites())
    return list(read(chosen.suites()[name], domain=chosen))


def cluster_at(scheduler: str | None) -> "Cluster | None":
    """Returns the cluster at a scheduler's address, or None for no address. It does not connect yet."""
    if scheduler is None:
        return None
    from hsearch.execution.cluster import Cluster  # imported late, since most runs do not need it

    return Cluster(scheduler)


def configure(domain: str | Domain | None, options: dict[str, Any]) -> Domain:
    """Returns the domain with these options set. An option whose value is None is left as it is."""
    chosen = expressions.parse("domain", defaults.DOMAIN if domain is None else domain)
    given = {name: value for name, value in options.items() if value is not None}
    known = [option.alias for option in chosen.options()]
    for name in given:
        if name not in known:
            raise unknown(f"option of {chosen}", name, known)
    return attrs.evolve(chosen, **given) if given else chosen


def one_problem(instance: Any, domain: str | Domain | None, options: dict[str, Any]) -> Problem:
    """Returns the `Problem` for anything that `solve` takes. Raises InputError if there are several."""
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
