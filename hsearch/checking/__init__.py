"""Tests plugins against their contracts and claims, on small instances whose distances are known."""

import logging
from collections.abc import Sequence
from typing import Any

from hsearch import api
from hsearch.checking import domains, heuristics, searches
from hsearch.checking.findings import Findings
from hsearch.checking.spaces import Space
from hsearch.errors import InputError, PluginError
from hsearch.interfaces.domain import Domain, Problem
from hsearch.interfaces.heuristic import Heuristic
from hsearch.interfaces.search import Search
from hsearch.limits import Limits
from hsearch.memo import remembered
from hsearch.result import Status
from hsearch.solver import Solver

log = logging.getLogger("hsearch")

_space = remembered(Space)


def check(
    *,
    domain: str | Domain | None = None,
    heuristic: str | Heuristic | None = None,
    search: str | Search | None = None,
    problems: Sequence[Problem] | None = None,
    **options: Any,
) -> Findings:
    """Checks the domain, and the heuristic and search if given, around the domain's small problems or these."""
    solver = Solver(search, heuristic, limits=Limits(node_limit=searches.NODE_LIMIT))
    if problems is None:
        owners = (getattr(plugin.domain, "name", None) for plugin in (solver.heuristic, solver.search) if plugin)
        chosen = api.configure(domain or next(filter(None, owners), None), options)
        if not (problems := chosen.small_problems()):
            raise InputError(f"the domain {chosen} gives no small_problems to check")
    findings, refusals = Findings(), []
    for problem in problems:
        try:
            pair = (
                solver.choose(problem)
                if search
                else (None, solver.heuristic and solver.heuristic.resolve(problem.domain))
            )
        except PluginError:
            raise
        except InputError as refusal:
            refusals.append(refusal)
            findings.covered.append(f"not {problem.domain}: {refusal}")
            continue
        log.debug("Checking on %s", problem.domain)
        _check_around(_space(problem), solver, pair[1], findings)
    if len(refusals) == len(problems):
        raise refusals[-1]
    return findings


def assert_sound(**arguments: Any) -> None:
    """For a plugin's own tests: `check`, as an assertion that shows the findings."""
    __tracebackhide__ = True
    findings = check(**arguments)
    if not findings.ok:
        raise AssertionError(f"\n{findings}")


def _check_around(space: Space, solver: Solver, resolved: Any, findings: Findings) -> None:
    domain_name = f"domain {getattr(space.domain, 'name', type(space.domain).__name__)}"
    for seen in domains.observe(space):
        findings.add(domain_name, seen)
    outcomes: list[Status] = []
    # On a broken domain, the others could not be judged, or even run safely.
    if not any(fault.startswith(domain_name) for fault in findings.faults):
        for seen in heuristics.observe(space, resolved) if solver.heuristic else ():
            findings.add(f"heuristic {solver.heuristic}", seen)
        for seen in searches.observe(space, solver, outcomes) if solver.search else ():
            findings.add(f"search {solver.search}", seen)
    runs = (
        f"; {len(outcomes)} searches with {resolved}, {outcomes.count(Status.SOLVED)} of them solved"
        if outcomes
        else ""
    )
    findings.covered.append(f"{space}{runs}")
