"""The released functions on subclasses, in terms of those that have taken their place."""

from collections.abc import Callable, Hashable
from typing import Any

from hsearch.jit.memo import Snapshot
from hsearch.model import guarantees, heuristic
from hsearch.model.changes import Change
from hsearch.model.comparison import compared_with
from hsearch.model.inheritance import defining_class as definer
from hsearch.model.rules import Rules

SPELLINGS = {
    "domain": {},
    "heuristic": {"manhattan": "md", "linear_conflict": "lc", "walking_distance": "wd", "hamming": "misplaced"},
    "search": {"ucs": "dijkstra"},
}

is_partner, vouches_anew = heuristic._is_partner, heuristic.restates_claim


def unearned_claims(cls: type) -> list[str]:
    staters = {claim: definer(cls, claim) for claim in heuristic._CLAIMS}
    return [claim for claim, stater in staters.items() if not heuristic._has_values_of(stater, cls)]


def inherits_rules(domain: Any, base: type) -> bool:
    return guarantees.has_rules_of(base, domain)


def changes_from(base: Any, domain: Any, survey: Callable[[Rules, Rules], int]) -> Change:
    return compared_with(base, domain, lambda _, ours, theirs: survey(ours.rules, theirs.rules)).changes


def stamp(value: Any) -> Hashable:
    return Snapshot().key((value,))[0]
