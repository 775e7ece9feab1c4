"""What runs in place of a search or a heuristic that needs a guarantee which a subclass has lost."""

import logging
from functools import cache

from hsearch.config import expressions
from hsearch.engine.search import CONSISTENT, REVERSIBLE, TWO_WAYS, Search
from hsearch.jit.memo import for_constants
from hsearch.model import guarantees
from hsearch.model.domain import Domain, Problem
from hsearch.model.heuristic import Heuristic, resolved_on, terms_of
from hsearch.model.rules import rules_of
from hsearch.solving import defaults

log = logging.getLogger("hsearch")


def search_for(search: Search, domain: Domain) -> Search:
    """The search; or A*, if it would go backward by a `reverse` or `reversed_domain` that was made for other rules."""
    goes_backward = (TWO_WAYS in search.needs or REVERSIBLE in search.needs) and isinstance(domain, search.domain)
    if not goes_backward or domain.has_goal_test or rules_of(domain).reversible:
        return search
    if (TWO_WAYS in search.needs and guarantees.backward_domain(domain)) or not guarantees.may_have_way_back(domain):
        return search
    _announce(
        f"the way back that {type(domain).__name__} inherits is not known to hold for its rules, so {defaults.SEARCH} "
        f"takes the place of {search}; state rule_changes or reversed_domain in it"
    )
    return expressions.parse("search", defaults.SEARCH)


def heuristic_for(heuristic: Heuristic, search: Search, problem: Problem, optimal: bool, is_named: bool) -> Heuristic:
    """The heuristic; or one with the claim that is needed, if it has lost its own by way of a subclass."""
    domain, claim = problem.domain, "consistent" if CONSISTENT in search.needs else "admissible"
    if getattr(resolved_on(heuristic, domain), claim) or not (loss := _loss(heuristic, domain, claim)):
        return heuristic
    # One that says itself where it does not hold is refused there, if the user has named it.
    if not (optimal or claim == "consistent") or (is_named and any(term.voided_by for term in terms_of(heuristic))):
        _announce(f"{loss}; so here it only guides")
        return heuristic
    usual = expressions.parse("heuristic", domain.defaults(problem, True, search)[1])
    other = (
        usual if getattr(resolved_on(usual, domain), claim) else expressions.parse("heuristic", defaults.NO_HEURISTIC)
    )
    _announce(f"{loss}; so {other} takes its place")
    return other


@for_constants
def _loss(heuristic: Heuristic, domain: Domain, claim: str) -> str | None:
    """Why a subclass has cost a heuristic its claim, and how to get it back; or None if that is not the cause."""
    for term in terms_of(heuristic):
        if (term._has_lost_claims and not term.admissible) or (term.admissible and term._has_other_values()):
            return f"{type(term).__name__} may have other values than its base class, and does not say {claim} = True"
    basis, name = guarantees.basis_of(type(domain)), type(domain).__name__
    is_changed = type(domain) is not basis and (domain.rule_changes or not guarantees.has_rules_of(basis, domain))
    if is_changed and getattr(heuristic, claim):
        return f"{heuristic} is not known to be {claim} under the rules of {name}, which may state its rule_changes"
    return None


@cache  # so that it is said once
def _announce(notice: str) -> None:
    log.warning("%s", notice)
