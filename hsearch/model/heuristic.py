"""`Heuristic`, an estimate of the cost to a target, and the ways to combine estimates."""

from __future__ import annotations

import functools
import itertools
import math
from abc import abstractmethod
from fractions import Fraction
from numbers import Real
from typing import Any, ClassVar, cast

import attrs

from hsearch.jit.contracts import wrong_return
from hsearch.jit.memo import for_constants, interned, remembered
from hsearch.jit.stamps import is_constant
from hsearch.jit.trial import outside_trial
from hsearch.model import inheritance
from hsearch.model.changes import Change
from hsearch.model.domain import Domain, Problem
from hsearch.model.estimator import Estimator, pair, switched, times_factor
from hsearch.model.guarantees import changes_since
from hsearch.model.packing import State
from hsearch.plugins.plugin import Plugin, rational, spell
from hsearch.support.errors import InputError, quote
from hsearch.support.origins import is_built_in

MAX_FACTOR = 10**9  # weights become whole factors; this keeps their products within 64 bits

_CLAIMS = ("admissible", "consistent", "admissible_with", "consistent_with", "vanishes", "holds_backward")
# The members that have no bearing on a heuristic's values.
_NOT_AFFECTING_VALUES = {
    *_CLAIMS,
    "other_names",
    "name",
    "help",
    "domain",
    "voided_by",
    "needs_goal_state",
    "has_scratch_data",
    "check_goal",
}
_NOT_AFFECTING_VALUES |= {"resolve", "as_it_holds_on", "unbuilt_bytes", "_has_lost_claims"}


def _has_values_of(declaring: type, heuristic: Any) -> bool:
    """Whether a class or an instance computes just what `declaring` does, by replacing nothing that matters."""
    cls = heuristic if isinstance(heuristic, type) else type(heuristic)
    return (
        inheritance.replaced(heuristic, inheritance.kernel_owner(cls, declaring, "estimator")) <= _NOT_AFFECTING_VALUES
    )


class Heuristic(Plugin):
    """An estimate of the cost from a state to a target. A subclass must give `estimator`.

    Heuristics combine with `+`, `*` and `/`, and with `Max`. A claim, such as `admissible`, is trusted: results are
    called optimal on the strength of it.
    """

    kind: ClassVar[str] = "heuristic"
    domain: ClassVar[type[Domain]] = Domain
    """The class of the domains that it understands."""
    admissible_with: ClassVar[tuple[str, ...]] = ()
    """The names of the heuristics whose sum with it is admissible."""
    consistent_with: ClassVar[tuple[str, ...]] = ()
    """The names of the heuristics whose sum with it is consistent."""
    vanishes: ClassVar[bool] = False
    """Whether it is always 0, so that it can be added to any other."""
    voided_by: ClassVar[Change] = Change.NONE
    """The changes to its domain's rules under which its claims no longer hold."""
    has_scratch_data: ClassVar[bool] = False
    """Whether its kernels write to their `data`, so that each solve and each thread needs its own."""

    _has_lost_claims = False

    def __init_subclass__(cls) -> None:
        """A claim is about the values of the class that made it, so a subclass that may have others loses it."""
        super().__init_subclass__()
        for claim in _CLAIMS:
            declaring = inheritance.defining_class(cls, claim)
            is_option = claim in attrs.fields_dict(declaring) if attrs.has(declaring) else False
            if (
                declaring is not Heuristic
                and vars(declaring)[claim]
                and not is_option
                and not _has_values_of(declaring, cls)
            ):
                cls._has_lost_claims |= vars(declaring)[claim] is not vars(Heuristic)[claim] and claim in _CLAIMS[:2]
                setattr(cls, claim, vars(Heuristic)[claim])

    @property
    def admissible(self) -> bool:
        """Whether it never overestimates. By default, whether it is consistent."""
        return self.consistent

    @property
    def consistent(self) -> bool:
        """Whether it is 0 at the target, and no move lowers it by more than the move's cost."""
        return False

    @property
    def holds_backward(self) -> bool | None:
        """Whether its claims hold on a domain's `reversed_domain` too. If not, a backward search there does without
        it.
        """
        return None

    @property
    def needs_goal_state(self) -> bool:
        """Whether it measures the way to the very state `target`. If so, it is refused where the goal is a test."""
        return bool(self.voided_by)

    @property
    def scale(self) -> int:
        """The whole number by which the kernels multiply the estimate, so that fractions stay exact."""
        return 1

    @abstractmethod
    def estimator(self, domain: Any) -> Estimator:
        """The kernels that estimate a state. They serve every target, so nothing about one may be compiled in."""

    def data(self, domain: Any, target: State) -> Any:
        """What the kernels get at run time for this target: arrays and numbers, in tuples."""
        return ()

    def unbuilt_bytes(self, domain: Any, target: State) -> int:
        """The size of the large tables that `data` would have to build for this target."""
        return 0

    def resolve(self, domain: Any) -> Heuristic:
        """The heuristic that runs on this domain, with defaults filled in. Raises InputError if it cannot run there."""
        if not isinstance(domain, self.domain):
            cause = f"the heuristic {self} is for {self.domain.name}, not for {domain}"
            raise InputError(cause + domain._heuristic_advice)
        if self.needs_goal_state and domain.has_goal_test:
            raise InputError(f"the heuristic {self} needs one goal state, but the goal of {domain} is a test")
        return self.as_it_holds_on(domain)

    def check_goal(self, domain: Any, goal: State) -> None:
        """Raises InputError if the heuristic was made for another goal."""

    def as_it_holds_on(self, domain: Domain) -> Heuristic:
        """Returns this heuristic, stripped of its claims if they were made for other rules than the domain's."""
        voided: Any = self.admissible and self._has_other_values()
        if self.voided_by:
            voided |= not restates_claim(type(self)) and bool(self._changes_in(domain) & self.voided_by)
        elif self.admissible and self.domain is not Domain and isinstance(domain, self.domain):
            # A subclass may supply other costs, such as the weights of tiles, which this heuristic may not read.
            has_others = any(
                inheritance.defining_class(type(domain), name) not in self.domain.__mro__ for name in domain._parameters
            )
            changes = changes_since(self.domain, domain) | (domain._option_changes if has_others else Change.NONE)
            voided |= bool(changes & Change.SHORTCUT)
        return _WithoutClaims(self) if voided else self

    def _has_other_values(self) -> bool:
        """Whether an attribute of this very instance replaces a member on which its inherited claim rests."""
        declaring = (inheritance.defining_class(type(self), claim) for claim in ("admissible", "consistent"))
        youngest = min(declaring, key=type(self).__mro__.index)
        return youngest not in (type(self), Heuristic) and not _has_values_of(youngest, self)

    def _changes_in(self, domain: Domain) -> Change:
        """How the domain's moves differ from those that `voided_by` is relative to."""
        return domain.rule_changes | changes_since(self.domain if isinstance(domain, self.domain) else Domain, domain)

    def __add__(self, other: Heuristic) -> Heuristic:
        return Sum(self, other) if isinstance(other, Heuristic) else NotImplemented

    def __mul__(self, weight: float | Fraction) -> Heuristic:
        if not isinstance(weight, Real):
            return NotImplemented
        return self if weight == 1 else Weighted(self, rational(weight))

    __rmul__ = __mul__

    def __truediv__(self, divisor: float | Fraction) -> Heuristic:
        return self * (1 / rational(divisor)) if isinstance(divisor, Real) else NotImplemented


@attrs.frozen
class _WithoutClaims(Heuristic):
    """A heuristic that has the values of another, and none of its claims."""

    part: Heuristic

    def __str__(self) -> str:
        return str(self.part)

    @property
    def scale(self) -> int:
        return self.part.scale

    def resolve(self, domain: Any) -> Heuristic:
        return self.part.resolve(domain).as_it_holds_on(domain)

    def unbuilt_bytes(self, domain: Any, target: State) -> int:
        return self.part.unbuilt_bytes(domain, target)

    def estimator(self, domain: Any) -> Estimator:
        kernels = self.part.estimator(domain)
        if domain.rule_changes & Change.ADDED:  # its `step` knows only the original moves
            return Estimator(
                kernels.start, value=kernels.value, prefetch=kernels.prefetch, integer_valued=kernels.integer_valued
            )
        return kernels

    def data(self, domain: Any, target: State) -> Any:
        return self.part.data(domain, target)


def without_claims(heuristic: Heuristic) -> Heuristic:
    """A heuristic with the same values that is not taken to be admissible."""
    return _WithoutClaims(heuristic)


@attrs.frozen
class _ForwardOnly(_WithoutClaims):
    """A heuristic that gives 0 in a backward search, so that its claims are true in both directions."""

    is_forward: bool = True

    @property
    def admissible(self) -> bool:
        return self.part.admissible

    @property
    def consistent(self) -> bool:
        return self.part.consistent

    def estimator(self, domain: Any) -> Estimator:
        return switched(self.part.estimator(domain))

    def data(self, domain: Any, target: State) -> Any:
        return int(self.is_forward), self.part.data(domain, target)


def for_both_ways(heuristic: Heuristic) -> Heuristic:
    """A form of the heuristic whose claims hold both on a domain and on its `reversed_domain`."""
    return _ForwardOnly(heuristic) if heuristic.admissible and not heuristic.holds_backward else heuristic


def backward_form(heuristic: Heuristic) -> Heuristic:
    """The form that a backward search uses on a `reversed_domain`. It has the same kernels, and only true claims."""
    if isinstance(heuristic, _ForwardOnly):
        return _ForwardOnly(heuristic.part, not heuristic.is_forward)
    return _WithoutClaims(heuristic) if heuristic.admissible and not heuristic.holds_backward else heuristic


@attrs.frozen
class Weighted(Heuristic):
    """A heuristic times a rational weight."""

    part: Heuristic
    weight: Fraction

    def __attrs_post_init__(self) -> None:
        if self.weight < 0:
            raise InputError(f"a weight cannot be negative, as {spell(self.weight)} is")
        _check_factors(self)

    def __mul__(self, weight: float | Fraction) -> Heuristic:
        return self.part * (self.weight * rational(weight)) if isinstance(weight, Real) else NotImplemented

    __rmul__ = __mul__

    def __str__(self) -> str:
        part = f"({self.part})" if isinstance(self.part, Sum) else str(self.part)
        if self.weight.numerator == 1:
            return f"{part}/{self.weight.denominator}"
        return f"{spell(self.weight)}*{part}"

    @property
    def admissible(self) -> bool:
        return self.part.admissible and self.weight <= 1

    @property
    def consistent(self) -> bool:
        return self.part.consistent and self.weight <= 1

    @property
    def holds_backward(self) -> bool | None:
        return self.part.holds_backward

    @property
    def scale(self) -> int:
        return self.part.scale * self.weight.denominator

    def resolve(self, domain: Any) -> Heuristic:
        return self.part.resolve(domain).as_it_holds_on(domain) * self.weight

    def unbuilt_bytes(self, domain: Any, target: State) -> int:
        return self.part.unbuilt_bytes(domain, target)

    def estimator(self, domain: Any) -> Estimator:
        return times_factor(self.part.estimator(domain))

    def data(self, domain: Any, target: State) -> Any:
        return self.weight.numerator, self.part.data(domain, target)


@attrs.frozen(init=False)
class _Combination(Heuristic):
    """What `Sum` and `Max` share: several heuristics, brought to one scale and joined by `combine`."""

    parts: tuple[Heuristic, ...]

    def __init__(self, *parts: Heuristic) -> None:
        if not parts:
            raise InputError("max needs at least one heuristic")
        for part in parts:
            if not isinstance(part, Heuristic):
                raise InputError(f"{quote(part)} is not a heuristic")
        nested = (cast(Any, part).parts if type(part) is type(self) else [part] for part in parts)
        self.__attrs_init__(tuple(itertools.chain(*nested)))
        _check_factors(self)

    @staticmethod
    @abstractmethod
    def combine(left: Any, right: Any) -> Any: ...

    @property
    def holds_backward(self) -> bool | None:
        stated = {part.holds_backward for part in self.parts}
        return False if False in stated else None if None in stated else True

    @property
    def scale(self) -> int:
        return math.lcm(*(part.scale for part in self.parts))

    def resolve(self, domain: Any) -> Heuristic:
        return type(self)(*(part.resolve(domain).as_it_holds_on(domain) for part in self.parts))

    def unbuilt_bytes(self, domain: Any, target: State) -> int:
        return sum(part.unbuilt_bytes(domain, target) for part in self.parts)

    def estimator(self, domain: Any) -> Estimator:
        parts = [part.estimator(domain) for part in self.parts]
        if self.scale > 1:
            parts = [times_factor(part) for part in parts]
        return functools.reduce(lambda left, right: pair(left, right, self.combine), parts)

    def data(self, domain: Any, target: State) -> Any:
        parts = [part.data(domain, target) for part in self.parts]
        if self.scale > 1:
            parts = [(self.scale // part.scale, data) for part, data in zip(self.parts, parts, strict=True)]
        return functools.reduce(lambda left, right: (left, right), parts)


class Sum(_Combination):
    """The sum of heuristics. It keeps a guarantee only where its parts declare that they add."""

    def __str__(self) -> str:
        return " + ".join(map(str, self.parts))

    @staticmethod
    def combine(left: Any, right: Any) -> Any:
        return left + right

    @property
    def admissible(self) -> bool:
        plain = [part.part if isinstance(part, Weighted) else part for part in self.parts]
        additive = _declared(plain, "admissible_with") or _declared(plain, "consistent_with")
        return additive and all(part.admissible for part in self.parts)

    @property
    def consistent(self) -> bool:
        terms = [part for part in self.parts if not part.vanishes]
        if len(terms) < 2:
            return all(term.consistent for term in terms)
        return _declared(terms, "consistent_with")


class Max(_Combination):
    """The largest of several heuristics. It is admissible, or consistent, if they all are."""

    def __str__(self) -> str:
        return f"max({', '.join(map(str, self.parts))})"

    @staticmethod
    def combine(left: Any, right: Any) -> Any:
        return max(left, right)

    @property
    def admissible(self) -> bool:
        return all(part.admissible for part in self.parts)

    @property
    def consistent(self) -> bool:
        return all(part.consistent for part in self.parts)


@for_constants
def terms_of(heuristic: Heuristic) -> list[Heuristic]:
    """The heuristics that this one is combined from, without their weights; or itself."""
    if isinstance(heuristic, _Combination):
        return [term for part in heuristic.parts for term in terms_of(part)]
    return terms_of(heuristic.part) if isinstance(heuristic, Weighted | _WithoutClaims) else [heuristic]


def check_goal(heuristic: Heuristic, problem: Problem) -> None:
    """Raises InputError if any term of a heuristic was made for another goal than the problem's."""
    for term in terms_of(heuristic):
        term.check_goal(problem.domain, problem.goal)


def _declared(parts: list[Heuristic], claim: str) -> bool:
    """Whether a sum is of one term, or of two of which one names the other under this claim.

    Three terms are never enough, since they may count a move twice though each pair does not.
    """
    terms = [part for part in parts if not part.vanishes]
    if len(terms) != 2:
        return len(terms) < 2
    return any(_is_partner(one, claim, other) for one, other in (terms, terms[::-1]))


def _is_partner(one: Heuristic, claim: str, other: Heuristic) -> bool:
    """Whether `one` names `other` under a claim such as `consistent_with`.

    A user's heuristic that only shares a built-in one's name does not count, nor does a subclass with other values.
    """
    if not hasattr(type(other), "name"):
        return False
    bearer, partners = inheritance.defining_class(type(other), "name"), getattr(one, claim)
    if is_built_in(inheritance.defining_class(type(one), claim)) and not is_built_in(bearer):
        return False
    is_named = any(name in partners for name in (other.name, *vars(bearer).get("other_names", ())))
    return is_named and _has_values_of(bearer, other)


def restates_claim(cls: type) -> bool:
    """Whether a subclass declares `admissible` or `consistent` itself, so that its base's `voided_by` is obsolete."""
    age = {
        name: cls.__mro__.index(inheritance.defining_class(cls, name))
        for name in ("admissible", "consistent", "voided_by")
    }
    return min(age["admissible"], age["consistent"]) < age["voided_by"]


def _check_factors(heuristic: Heuristic) -> None:
    """Raises InputError if the weights, as whole factors, could overflow."""

    def gain(part: Heuristic) -> Fraction:
        if isinstance(part, Weighted):
            return part.weight * gain(part.part)
        return max(map(gain, part.parts)) if isinstance(part, _Combination) else Fraction(1)

    if heuristic.scale * max(gain(heuristic), Fraction(1)) > MAX_FACTOR:
        raise InputError("the weights are too large, or have too many digits, to be kept exact")


@for_constants
def resolved_on(heuristic: Heuristic, domain: Domain) -> Heuristic:
    """The heuristic as it runs on this domain, with only the claims that hold there."""
    return heuristic.resolve(domain).as_it_holds_on(domain)


@remembered
def estimator_of(heuristic: Heuristic, domain: Domain) -> Estimator:
    """A heuristic's kernels for a domain. They are needed for every instance, and made once."""
    estimator = heuristic.estimator(domain)
    if not isinstance(estimator, Estimator):
        raise wrong_return(heuristic.estimator, "an hsearch.Estimator", estimator)
    estimator = attrs.evolve(estimator)  # a new one, since what is compiled from it is remembered by its identity
    return estimator if is_constant((heuristic, domain)) else interned(estimator)


def data_for_target(heuristic: Heuristic, domain: Domain, target: State) -> Any:
    """A heuristic's run-time data for a target. It is made once, unless the kernels write to it."""
    is_shared = not any(term.has_scratch_data for term in terms_of(heuristic))
    with outside_trial():
        return _shared_data(heuristic, domain, target) if is_shared else heuristic.data(domain, target)


@remembered
def _shared_data(heuristic: Heuristic, domain: Domain, target: State) -> Any:
    return heuristic.data(domain, target)
