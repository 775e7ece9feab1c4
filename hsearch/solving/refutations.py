"""Tests of a heuristic's claim to be admissible, in the places where users most often make it falsely."""

import logging

import attrs

from hsearch.engine import probes
from hsearch.engine.run import Run
from hsearch.jit.memo import for_constants, remembered
from hsearch.jit.trial import briefly
from hsearch.model.changes import Change
from hsearch.model.domain import Domain, Problem
from hsearch.model.heuristic import Heuristic, restates_claim, terms_of, without_claims
from hsearch.model.packing import State
from hsearch.model.rules import rules_of
from hsearch.support.tolerance import TOLERANCE, exceeds

log = logging.getLogger("hsearch")

_MOST_STATES = 50


def unless_refuted(heuristic: Heuristic, problem: Problem) -> Heuristic:
    """The heuristic; or its values without its claims, if it overestimates near the goal because moves are cheap."""
    is_doubtful = _may_count_moves(heuristic, problem.domain)
    return _tried_near_goal(heuristic, problem.domain, problem.goal) if is_doubtful else heuristic


def refute_at_goal(run: Run) -> None:
    """Takes back what a run has proved if its heuristic is above 0 at a state that passed the goal test."""
    problem, heuristic = run.problem, run.heuristic
    if run.path and problem.domain.has_goal_test and heuristic.admissible and not heuristic.vanishes:
        end = problem.domain.replay(problem, run.path)[0]
        if (estimate := float(probes.estimate(heuristic, attrs.evolve(problem, start=end)))) > TOLERANCE * run.cost:
            run.bounds.refute(f"{heuristic} is not admissible: it gives {estimate:g} at a goal")


@for_constants
def _may_count_moves(heuristic: Heuristic, domain: Domain) -> bool:
    """Whether the heuristic may be counting moves where some cost less than 1, and so overestimate.

    That is possible if the domain's moves are cheaper than usual, and a term has no `voided_by` to take care of that.
    """
    is_silent = not all(
        term.vanishes or (term.voided_by and not restates_claim(type(term))) for term in terms_of(heuristic)
    )
    if not (heuristic.admissible and is_silent and Change.CHEAPER in domain.rule_changes) or domain.has_goal_test:
        return False
    return rules_of(domain).reversible  # or the way out from the goal says nothing of the way back


@remembered
def _tried_near_goal(heuristic: Heuristic, domain: Domain, goal: State) -> Heuristic:
    """The heuristic, without its claims if it overestimates one of the states that are nearest to the goal."""
    return briefly(lambda: _try_near_goal(heuristic, domain, goal))


def _try_near_goal(heuristic: Heuristic, domain: Domain, goal: State) -> Heuristic:
    ways = [(goal, 0.0)]
    for state, cost in ways:
        if exceeds(estimate := float(probes.estimate(heuristic, Problem(domain, state, goal))), cost):
            message = "%s is not admissible for %s, so it only guides: it gives %g for a state that costs at most %g"
            log.warning(message, heuristic, domain, estimate, cost)
            return without_claims(heuristic)
        if len(ways) < _MOST_STATES:
            seen = dict(ways)
            ways += [(child, cost + step) for _, child, step in probes.successors(domain, state) if child not in seen]
    return heuristic
