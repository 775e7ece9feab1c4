"""Decides which of a domain's statements still hold for a subclass.

A statement, such as `why_unsolvable`, is true of the rules and the data of the class that made it. A subclass gets
it only where the changes that would void it are ruled out: by a comparison, or by its own `rule_changes`.

For example, let `Heavy(Tiles)` replace the kernel `cost` and nothing else. `comparison` finds that its moves may be
dearer, but are the same moves. `VOIDED_BY` says that `why_unsolvable` survives that, so `Heavy` keeps the parity test.
It says that `move_automaton` survives no change, so there `Heavy` gets the default of `Domain`, which is None. The
switch is made by a descriptor, `_Inherited`, that is put in the subclass for each statement as the class is created.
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
    declaring: type  # the class whose body makes the statement
    owner: type  # the class whose rules it is about
    default: type  # the class whose body has the default

    def __get__(self, domain: Any, cls: type) -> Any:
        holds = domain is None or _holds(VOIDED_BY[self.name], self.owner, domain)
        stated = vars(self.declaring if holds else self.default)[self.name]
        return stated.__get__(domain, cls) if hasattr(stated, "__get__") else stated


def guard_statements(cls: type, framework: type) -> None:
    """Puts a guard before each statement that a new domain class inherits. `framework` is the class of all domains."""
    for name in VOIDED_BY:
        declaring, default = inheritance.defining_class(cls, name), inheritance.defining_class(framework, name)
        owner = inheritance.kernel_owner(cls, declaring, "rules")
        if (
            declaring is not default
            and owner is not cls
            and not isinstance(vars(declaring)[name], MemberDescriptorType)
        ):
            setattr(cls, name, _Inherited(name, declaring, owner, default))


def reference_class(cls: type) -> type:
    """Returns the ancestor with which `rule_changes` compares a class.

    That is the oldest one that has rules, such as `Tiles`, unless a younger one declares `rule_changes = Change.NONE`.
    """
    stating = [base for base in cls.__mro__ if vars(base).get("rule_changes") is Change.NONE]
    return inheritance.kernel_owner(cls, stating[0] if stating else object, "rules")


def comparison(base: type, domain: Any) -> Comparison:
    """How a domain's rules differ from those that its class `base` has with the same options."""
    if type(domain) is base:
        return Comparison(is_identical=True, inherits_reverse=True, original=domain)
    # A domain's own survey knows only the states of the reference.
    return compared_with(
        base, domain, type(domain)._survey if base is reference_class(type(domain)) else survey_all_keys
    )


@for_constants
def unstated_changes(domain: Any) -> Change:
    """The default of `Domain.rule_changes`: what a comparison cannot rule out, and what the options change."""
    return comparison(reference_class(type(domain)), domain).changes | domain._option_changes


@for_constants
def changes_since(base: type, domain: Any) -> Change:
    """How a domain's moves may differ from those that its class `base` has with the same options."""
    owner, reference = inheritance.kernel_owner(type(domain), base, "rules"), reference_class(type(domain))
    if owner not in reference.__mro__:
        return comparison(owner, domain).changes
    if not domain._option_changes:
        return domain.rule_changes
    return comparison(reference, domain).changes | domain.rule_changes & ~Change.REPRICED


def has_rules_of(base: type, domain: Any) -> bool:
    """Whether a domain has the very kernels and data that its class `base` has with the same options."""
    return comparison(inheritance.kernel_owner(type(domain), base, "rules"), domain).is_identical


def loses_reverse(domain: Any) -> bool:
    """Whether the kernel `reverse` was written for other moves or costs, and is not known to hold for these."""
    if domain.rule_changes & Change.ONE_WAY:
        return True
    cls = type(domain)
    declaring = inheritance.defining_class(cls, "rule_changes")
    if reference_class(cls) in declaring.__mro__ and has_rules_of(declaring, domain):
        return False
    return bool(_since_reverse_was_written(domain).changes & Change.ONE_WAY)


def is_backward_search_unproven(domain: Any) -> bool:
    """Whether a base class could be searched backward, and the subclass is neither proven nor disproven to allow it."""
    since = _since_reverse_was_written(domain)
    if since.inherits_reverse and not since.is_identical:
        return not since.is_surveyed
    original = comparison(reference_class(type(domain)), domain).original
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
def _holds(voided_by: Change | None, owner: type, domain: Any) -> bool:
    return has_rules_of(owner, domain) if voided_by is None else not changes_since(owner, domain) & voided_by


def _since_reverse_was_written(domain: Any) -> Comparison:
    """The comparison with the oldest class from which the domain has its `reverse`."""
    reference = reference_class(type(domain))
    lineage = (base for base in reversed(type(domain).__mro__) if reference in base.__mro__)
    return next(found for base in lineage if (found := comparison(base, domain)).inherits_reverse)
