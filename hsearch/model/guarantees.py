"""Decides which of a domain's statements still hold for a subclass.

A statement, such as `why_unsolvable`, is true of the rules and the data of the class that made it. A subclass gets
it only where the changes that would void it are ruled out: by a comparison, or by its own `rule_changes`.
"""

from types import MemberDescriptorType
from typing import Any

import attrs

from hsearch.jit.memo import for_constants, remembering
from hsearch.model import inheritance
from hsearch.model.changes import Change
from hsearch.model.comparison import Comparison, are_alike, compared_with, survey_all_keys
from hsearch.model.rules import given_rules, rules_of
from hsearch.support.errors import PluginError

IDENTICAL = None  # the statement needs the very same kernels and data

# Each statement that a domain can make, and the changes that it does not survive.
VOIDED_BY: dict[str, Change | None] = {
    "why_unsolvable": Change.ADDED | Change.NEW_STATES,
    "lower_bound": Change.SHORTCUT,
    "quick_search": Change.BARRED,
    "unit_costs": Change.REPRICED | Change.ADDED,
    "has_goal_test": Change.ANY,
    "move_automaton": Change.ANY,
    "replay": Change.ANY,
    "reversed_domain": IDENTICAL,
    "rule_changes": IDENTICAL,
}


@attrs.frozen
class _Inherited(inheritance.Guard):
    """Gives an inherited statement where it holds, and otherwise the default, which states nothing."""

    name: str
    stater: type
    author: type
    default: type

    def __get__(self, domain: Any, cls: type) -> Any:
        holds = domain is None or _holds(VOIDED_BY[self.name], self.author, domain)
        stated = vars(self.stater if holds else self.default)[self.name]
        return stated.__get__(domain, cls) if hasattr(stated, "__get__") else stated


def guard_statements(cls: type, framework: type) -> None:
    """Puts a guard before each statement that a new domain class inherits. `framework` is the class of all domains."""
    for name in VOIDED_BY:
        stater, default = inheritance.definer(cls, name), inheritance.definer(framework, name)
        author = inheritance.author(cls, stater, "rules")
        if stater is not default and author is not cls and not isinstance(vars(stater)[name], MemberDescriptorType):
            setattr(cls, name, _Inherited(name, stater, author, default))


def basis_of(cls: type) -> type:
    """The class that `rule_changes` is relative to: the first that has rules, or the last to state that it is NONE."""
    stating = [base for base in cls.__mro__ if vars(base).get("rule_changes") is Change.NONE]
    return inheritance.author(cls, stating[0] if stating else object, "rules")


def comparison(base: type, domain: Any) -> Comparison:
    """How a domain's rules differ from those that its class `base` has with the same options."""
    if type(domain) is base:
        return Comparison(is_identical=True, inherits_reverse=True, original=domain)
    # A domain's own survey knows only the states of the basis.
    return compared_with(base, domain, type(domain)._survey if base is basis_of(type(domain)) else survey_all_keys)


def changes_since(base: type, domain: Any) -> Change:
    """How a domain's moves may differ from those that its class `base` has with the same options."""
    author, basis = inheritance.author(type(domain), base, "rules"), basis_of(type(domain))
    if author not in basis.__mro__:
        return comparison(author, domain).changes
    if not domain._option_changes:
        return domain.rule_changes
    return comparison(basis, domain).changes | domain.rule_changes & ~Change.REPRICED


def has_rules_of(base: type, domain: Any) -> bool:
    """Whether a domain has the very kernels and data that its class `base` has with the same options."""
    return comparison(inheritance.author(type(domain), base, "rules"), domain).is_identical


def loses_reverse(domain: Any) -> bool:
    """Whether the kernel `reverse` was written for other moves or costs, and is not known to hold for these."""
    if domain.rule_changes & Change.ONE_WAY:
        return True
    cls = type(domain)
    stater = inheritance.definer(cls, "rule_changes")
    if basis_of(cls) in stater.__mro__ and has_rules_of(stater, domain):
        return False
    return bool(_since_reverse_was_written(domain).changes & Change.ONE_WAY)


def may_have_way_back(domain: Any) -> bool:
    """Whether a subclass has lost the way to search backward only for want of a proof."""
    since = _since_reverse_was_written(domain)
    if since.inherits_reverse and not since.is_identical:
        return not since.is_surveyed
    original = comparison(basis_of(type(domain)), domain).original
    return original is not None and original.reversed_domain() is not None


def backward_domain(domain: Any) -> Any:
    """The domain in which to search backward, or None if there is none."""
    return domain if rules_of(domain).reversible else _reversed_domain(domain)


@remembering(by_mode=False)
def _reversed_domain(domain: Any) -> Any:
    backward = domain.reversed_domain()
    if backward is not None and not are_alike(*(attrs.astuple(given_rules(one)) for one in (domain, backward))):
        raise PluginError(f"reversed_domain of {domain} must have the same rules, and differ only in its data")
    return backward


@for_constants
def _holds(voided_by: Change | None, author: type, domain: Any) -> bool:
    return has_rules_of(author, domain) if voided_by is None else not changes_since(author, domain) & voided_by


def _since_reverse_was_written(domain: Any) -> Comparison:
    """The comparison with the oldest class from which the domain has its `reverse`."""
    basis = basis_of(type(domain))
    lineage = (base for base in reversed(type(domain).__mro__) if basis in base.__mro__)
    return next(found for base in lineage if (found := comparison(base, domain)).inherits_reverse)
