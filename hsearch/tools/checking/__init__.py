"""Tests plugins against their contracts and claims, on small instances whose true distances can be computed."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from hsearch import api
from hsearch.engine.limits import Limits
from hsearch.engine.search import Search
from hsearch.engine.status import Status
from hsearch.jit.memo import frozen_plugins, remembered
from hsearch.jit.modes import Mode, interpreting, running
from hsearch.model.abstractions import Misfit
from hsearch.model.domain import Domain, Problem
from hsearch.model.heuristic import Heuristic, check_goal
from hsearch.plugins.plugin import BuiltIn
from hsearch.solving.solver import Solver
from hsearch.support.errors import InputError, KernelError, PluginError
from hsearch.support.origins import is_built_in
from hsearch.tools.checking import abstractions, domains, heuristics, plain, searches
from hsearch.tools.checking.findings import Findings, Observation, Observations
from hsearch.tools.checking.pinpointing import pinpointed
from hsearch.tools.checking.spaces import ExplicitSpace

log = logging.getLogger("hsearch")


class _Checks(NamedTuple):
    """How to check one kind of domain. The observers take the space that `list_states` returns."""

    list_states: Callable[[Problem], Any]
    observe_domain: Callable[[Any], Observations]
    observe_heuristic: Callable[[Any, Heuristic], Observations]
    own_heuristic: BuiltIn | None  # the heuristic that each such problem brings with it, if there is one


_WITH_KERNELS = _Checks(remembered(ExplicitSpace), domains.observe, heuristics.observe_both_ways, None)
_IN_PYTHON = _Checks(plain.PlainExplicitSpace, plain.observe_domain, plain.observe_heuristic, BuiltIn("own"))


def _checks_for(domain: Domain | type[Domain]) -> _Checks:
    return _IN_PYTHON if getattr(domain, "_mode", None) is Mode.PLAIN else _WITH_KERNELS


def check(
    problem: Any = None,
    /,
    *,
    domain: str | Domain | None = None,
    heuristic: str | Heuristic | None = None,
    search: str | Search | None = None,
    problems: Sequence[Problem] | None = None,
    interpret: bool = False,
    **options: Any,
) -> Findings:
    """Tests a domain, and a heuristic and a search if they are given, and returns the `Findings`.

    It lists the states around each problem, computes their true distances, and compares what the plugins say. A fault
    comes with the counterexample nearest to the goal. To find none is evidence, not proof.

    Args:
        problem: One instance to test around: anything that `solve` takes.
        domain: The domain. By default it is the one that the heuristic or the search is for.
        heuristic: A heuristic to test. A problem in plain Python has its own tested by default.
        search: A search to test.
        problems: Several instances to test around. By default they are the domain's `small_problems`.
        interpret: Whether to run the kernels as plain Python.
        **options: Options of the domain.

    Raises:
        InputError: There is no problem to test around, or the plugins refuse every one.
    """
    if problem is not None or problems is not None:
        problems = [api.one_problem(one, domain, options) for one in ([problem] if problems is None else problems)]
        if heuristic is None and len(own := {_checks_for(one.domain).own_heuristic for one in problems}) == 1:
            heuristic = own.pop()
    solver = Solver(search, heuristic, limits=Limits(node_limit=searches.NODE_LIMIT))
    if problems is None:
        owners = (getattr(plugin.domain, "name", None) for plugin in (solver.heuristic, solver.search) if plugin)
        if solver.heuristic and _checks_for(solver.heuristic.domain).own_heuristic:
            raise InputError(f"{solver.heuristic} belongs to a problem, so check that: hsearch.check(problem)")
        chosen = api.configure(domain or next(filter(None, owners), None), options)
        if not (problems := chosen.small_problems()):
            raise InputError(
                f"the domain {chosen} gives no small_problems to check; add that method, or pass a problem"
            )
    findings, refusals = Findings(), []
    with frozen_plugins(), running(Mode.INTERPRETED if interpret or interpreting() else Mode.CHECKED):
        for problem in problems:
            log.debug("Checking on %s", problem.domain)
            try:
                _check_around(problem, solver, findings)
            except PluginError:
                raise
            except InputError as refusal:
                refusals.append(refusal)
                if (note := f"not {problem.domain}: {refusal}") not in findings.covered:
                    findings.covered.append(note)
    if len(refusals) == len(problems):
        raise refusals[-1]
    return findings


def assert_sound(**arguments: Any) -> None:
    """Calls `check` with these arguments, and raises AssertionError with the findings if there is a fault.

    It is meant for a plugin's own tests.
    """
    __tracebackhide__ = True
    findings = check(**arguments)
    if not findings.ok:
        raise AssertionError(f"\n{findings}")


def _check_around(problem: Problem, solver: Solver, findings: Findings) -> None:
    """Tests the plugins on the states around one problem, and adds what it sees to `findings`."""
    domain_name = f"domain {getattr(problem.domain, 'name', type(problem.domain).__name__)}"
    checks = _checks_for(problem.domain)
    with _noting_crashes(findings, domain_name):
        resolved = pinpointed(lambda: _heuristic_for(problem, solver))
        space = checks.list_states(problem)
        for seen in checks.observe_domain(space):
            findings.add(domain_name, seen)
        if problem.domain.states_abstraction and not is_built_in(type(problem.domain)) and findings.ok:
            for seen in abstractions.observe(space):
                findings.add(domain_name, seen)
    if any(fault.startswith(domain_name) for fault in findings.faults):
        return  # on a broken domain, the heuristic and the search cannot be judged
    outcomes: list[Status] = []
    for subject, plugin, observations in (
        ("heuristic", solver.heuristic, checks.observe_heuristic(space, resolved)),
        ("search", solver.search, searches.observe(space, solver, outcomes)),
    ):
        if plugin is not None:
            with _noting_crashes(findings, f"{subject} {plugin}"):
                for seen in observations:
                    findings.add(f"{subject} {plugin}", seen)
    runs = f"; {len(outcomes)} searches with {resolved}, {outcomes.count(Status.SOLVED)} of them solved"
    findings.covered.append(f"{space}{runs if outcomes else ''}")


def _heuristic_for(problem: Problem, solver: Solver) -> Any:
    """Returns the resolved heuristic to test or to search with, or None if only the domain is tested."""
    if solver.search:
        return solver.choose(problem)[1]
    if resolved := solver.heuristic and solver.heuristic.resolve(problem.domain):
        check_goal(resolved, problem)
    return resolved


@contextmanager
def _noting_crashes(findings: Findings, subject: str) -> Iterator[None]:
    """Records an error in a kernel, or an abstraction that does not fit, as a fault of `subject`."""
    try:
        yield
    except KernelError as error:
        findings.add(subject, Observation("bounds", str(error)))
    except Misfit as misfit:
        findings.add(subject, Observation("abstraction", str(misfit)))
    else:
        findings.add(subject, Observation("bounds"))
