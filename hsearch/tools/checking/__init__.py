"""Tests plugins against their contracts and claims, on small instances whose distances are known."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from hsearch import api
from hsearch.engine.limits import Limits
from hsearch.engine.search import Search
from hsearch.engine.status import Status
from hsearch.jit.memo import frozen_plugins, remembered
from hsearch.jit.modes import Mode, interpreting, running
from hsearch.model.abstractions import Misfit
from hsearch.model.domain import Domain, Problem
from hsearch.model.heuristic import Heuristic, check_goal
from hsearch.model.plain import PlainDomain
from hsearch.plugins.plugin import BuiltIn
from hsearch.solving.solver import Solver
from hsearch.support.errors import InputError, KernelError, PluginError
from hsearch.support.origins import is_built_in
from hsearch.tools.checking import abstractions, domains, heuristics, plain, searches
from hsearch.tools.checking.findings import Findings, Observation
from hsearch.tools.checking.pinpointing import pinpointed
from hsearch.tools.checking.spaces import Space

log = logging.getLogger("hsearch")

_WITH_KERNELS: Any = remembered(Space), domains.observe, heuristics.observe_both_ways
_IN_PYTHON: Any = plain.PlainSpace, plain.observe_domain, plain.observe_heuristic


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
    """Checks the domain, and the heuristic and search if given, around these problems or the domain's small ones."""
    if problem is not None or problems is not None:
        problems = [api.one_problem(one, domain, options) for one in ([problem] if problems is None else problems)]
        if heuristic is None and problems and all(isinstance(one.domain, PlainDomain) for one in problems):
            heuristic = BuiltIn("own")
    solver = Solver(search, heuristic, limits=Limits(node_limit=searches.NODE_LIMIT))
    if problems is None:
        owners = (getattr(plugin.domain, "name", None) for plugin in (solver.heuristic, solver.search) if plugin)
        if solver.heuristic and solver.heuristic.domain is PlainDomain:
            raise InputError(f"{solver.heuristic} belongs to a problem, so check that: hsearch.check(problem)")
        chosen = api.configure(domain or next(filter(None, owners), None), options)
        if not (problems := chosen.small_problems()):
            raise InputError(f"the domain {chosen} gives no small_problems to check")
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
    """For a plugin's own tests: `check`, as an assertion that shows the findings."""
    __tracebackhide__ = True
    findings = check(**arguments)
    if not findings.ok:
        raise AssertionError(f"\n{findings}")


def _check_around(problem: Problem, solver: Solver, findings: Findings) -> None:
    domain_name = f"domain {getattr(problem.domain, 'name', type(problem.domain).__name__)}"
    list_states, observe_domain, observe_heuristic = (
        _IN_PYTHON if isinstance(problem.domain, PlainDomain) else _WITH_KERNELS
    )
    with _noting_crashes(findings, domain_name):
        resolved = pinpointed(lambda: _heuristic_for(problem, solver))
        space = list_states(problem)
        for seen in observe_domain(space):
            findings.add(domain_name, seen)
        if problem.domain.states_abstraction and not is_built_in(type(problem.domain)) and findings.ok:
            for seen in abstractions.observe(space):
                findings.add(domain_name, seen)
    if any(fault.startswith(domain_name) for fault in findings.faults):
        return  # on a broken domain, the others could not be judged
    outcomes: list[Status] = []
    for subject, plugin, observations in (
        ("heuristic", solver.heuristic, observe_heuristic(space, resolved)),
        ("search", solver.search, searches.observe(space, solver, outcomes)),
    ):
        if plugin is not None:
            with _noting_crashes(findings, f"{subject} {plugin}"):
                for seen in observations:
                    findings.add(f"{subject} {plugin}", seen)
    runs = f"; {len(outcomes)} searches with {resolved}, {outcomes.count(Status.SOLVED)} of them solved"
    findings.covered.append(f"{space}{runs if outcomes else ''}")


def _heuristic_for(problem: Problem, solver: Solver) -> Any:
    if solver.search:
        return solver.choose(problem)[1]
    if resolved := solver.heuristic and solver.heuristic.resolve(problem.domain):
        check_goal(resolved, problem)
    return resolved


@contextmanager
def _noting_crashes(findings: Findings, subject: str) -> Iterator[None]:
    try:
        yield
    except KernelError as error:
        findings.add(subject, Observation("bounds", str(error)))
    except Misfit as misfit:
        findings.add(subject, Observation("abstraction", str(misfit)))
    else:
        findings.add(subject, Observation("bounds"))
