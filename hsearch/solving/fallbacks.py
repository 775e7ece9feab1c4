"""What runs in place of a search or a heuristic that needs a guarantee which a subclass has lost."""

import logging
from functools import cache

from hsearch.config import expressions
from hsearch.engine.search import CONSISTENT, REVERSIBLE, TWO_WAYS, Search
from hsearch.jit.memo import for_constants
from hsearch.model import guarantees
from hsearch.model.changes import Change
from hsearch.model.domain import Domain, Problem
from hsearch.model.heuristic import Heuristic, resolved_on, terms_of
from hsearch.model.rules import rules_of
from hsearch.solving import defaults

log = logging.getLogger("hsearch")


def search_for(search: Search, domain: Domain) -> Search:
    """Returns the search, or A* if it would go backward by a `reverse` or `reversed_domain` made for other rules."""
    goes_backward = (TWO_WAYS in search.needs or REVERSIBLE in search.needs) and isinstance(domain, search.domain)
    if not goes_backward or domain.has_goal_test or rules_of(domain).reversible:
        return search
    if (TWO_WAYS in search.needs and guarantees.backward_domain(domain)) or not guarantees.is_backward_search_unproven(
        domain
    ):
        return search
    _announce(
        f"{type(domain).__name__} changes the rules, and is not known to allow a backward search, so {defaults.SEARCH} "
        f"runs instead of {search}; to allow one, declare rule_changes or reversed_domain in the class"
    )
    return expressions.parse("search", defaults.SEARCH)


def heuristic_for(heuristic: Heuristic, search: Search, problem: Problem, optimal: bool, is_named: bool) -> Heuristic:
    """Returns the heuristic, or a substitute if a subclass has cost it a claim that the run needs."""
    domain, claim = problem.domain, "consistent" if CONSISTENT in search.needs else "admissible"
    if not is_named and heuristic.vanishes and search.informed and _has_shorter_ways(domain):
        _announce(f"{type(domain).__name__} may have cheaper or new moves, so the default heuristic is {heuristic}")
    if getattr(resolved_on(heuristic, domain), claim) or not (loss := _loss(heuristic, domain, claim)):
        return heuristic
    # If the user named a heuristic that declares `voided_by`, it is kept, and `--optimal` then refuses it.
    if not (optimal or claim == "consistent") or (is_named and any(term.voided_by for term in terms_of(heuristic))):
        _announce(f"{loss}; so it proves nothing here")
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
    reference, name = guarantees.reference_class(type(domain)), type(domain).__name__
    is_changed = type(domain) is not reference and (
        domain.rule_changes or not guarantees.has_rules_of(reference, domain)
    )
    if is_changed and getattr(heuristic, claim):
        return f"{heuristic} is not known to be {claim} under the rules of {name}, which may declare rule_changes"
    return None


@for_constants
def _has_shorter_ways(domain: Domain) -> bool:
    """Whether it is a subclass with cheaper or new moves, of a domain that chooses heuristics of its own."""
    reference = guarantees.reference_class(type(domain))
    is_subclass = type(domain) is not reference and reference.defaults is not Domain.defaults  # type: ignore[attr-defined]
    return is_subclass and bool(domain.rule_changes & Change.SHORTCUT)


@cache  # so that it is said once
def _announce(notice: str) -> None:
    log.warning("%s", notice)
