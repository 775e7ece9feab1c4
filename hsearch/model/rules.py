"""`Rules`, a domain's kernels, and the checked form in which searches get them."""

import math
from collections.abc import Callable, Iterable
from typing import Any, Generic

import attrs

from hsearch.jit import Bundle, Kernel
from hsearch.jit.contracts import NUMBER, UNUSABLE, WHOLE, Form, describe, fits, wrong_return
from hsearch.jit.intrinsics import at
from hsearch.jit.memo import interned, remembering
from hsearch.jit.stamps import is_constant
from hsearch.model.types import Cost, D, Key, Move, S
from hsearch.support.errors import PluginError
from hsearch.support.origins import is_built_in
from hsearch.support.tolerance import EXACT_LIMIT, MAX_COST

_NOTHING: Cost = 0  # whole, so that a sum of whole costs stays whole


def _always(data: Any, state: Any, move: int) -> bool:
    return True


def _one(data: Any, state: Any, move: int) -> int:
    return 1


def _no_move(data: Any, state: Any, move: int) -> int:
    return -1


def _equal(data: Any, state: Any, goal: Any) -> bool:
    return state == goal


def _all(data: Any, state: Any) -> int:
    return -1


def _same(data: Any, state: Any) -> Any:
    return state


def _as_moves(moves: Iterable[Move]) -> tuple[Move, ...]:
    return tuple(moves)


@attrs.frozen(cache_hash=True)
class Rules(Bundle, Generic[D, S]):
    """A domain's kernels: plain functions, which are compiled into each search.

    Each takes `data`, from `Domain.data`, first. A move is an index into `Domain.move_names`.
    A state is its packed key, unless `unpack` and `pack` convert to and from something handier.
    """

    apply: Callable[[D, S, Move], S]
    """`(data, state, move)` gives the next state."""
    legal: Callable[[D, S, Move], bool] = _always
    """`(data, state, move)` says whether the move can be made. By default every move can."""
    cost: Callable[[D, S, Move], Cost] = _one
    """`(data, state, move)` gives what the move costs, which is not negative. By default it is 1."""
    reverse: Callable[[D, S, Move], Move] = _no_move
    """`(data, state, move)` gives the move that undoes it, at the same cost."""
    unpack: Callable[[D, Key], S] = _same
    """`(data, key)` gives a handier form of the state, which the other kernels then get."""
    pack: Callable[[D, S], Key] = _same
    """`(data, state)` gives the key of that form."""
    is_goal: Callable[[D, S, S], bool] = _equal
    """`(data, state, goal)` says whether the search may end here. By default the state must equal the goal."""
    moves: Callable[[D, S], int] = _all
    """`(data, state)` gives how many moves to try here, from the first; at most all that have names."""
    order: tuple[Move, ...] = attrs.field(default=(), kw_only=True, converter=_as_moves)
    """The moves that searches try first, in this order. The others follow by their numbers."""
    words: int = attrs.field(default=0, kw_only=True, repr=False)  # in a key; filled in from the domain's packing

    def demand(self, kernel: str, given: tuple[Form, ...], returned: Form) -> str | None:
        """What a kernel must return, in words, if what it does return will not do; otherwise None."""
        wanted: dict[str, tuple[str, Form]] = {
            "apply": ("a state like the one that it gets, ", given[1]),
            "legal": ("true or false, or ", NUMBER),
            "is_goal": ("true or false, or ", NUMBER),
            "cost": ("", NUMBER),
            "moves": ("a count, which is ", WHOLE),
            "reverse": ("a move, which is ", WHOLE),
            "unpack": ("a state, such as a tuple or ", NUMBER if returned in UNUSABLE else returned),
            "pack": ("a key, which is ", (WHOLE,) * self.words or returned),
        }
        meaning, form = wanted[kernel]
        return None if fits(returned, form) else meaning + describe(form)

    @property
    def _opaque_results(self) -> tuple[str, ...]:
        return () if is_built_in(self.unpack) else ("apply", "unpack")

    @property
    def reversible(self) -> bool:
        """Whether `reverse` is given."""
        return self.reverse is not _no_move

    @property
    def tests_goal(self) -> bool:
        """Whether `is_goal` is given."""
        return self.is_goal is not _equal

    @property
    def counts_moves(self) -> bool:
        """Whether `moves` is given."""
        return self.moves is not _all

    @property
    def unit_costs(self) -> bool:
        """Whether `cost` is left out."""
        return self.cost is _one


@remembering(by_mode=False)
def given_rules(domain: Any) -> Rules:
    """The domain's rules as it wrote them."""
    given = domain.rules()
    if not isinstance(given, Rules):
        raise wrong_return(domain.rules, "hsearch.Rules", given)
    for kernel in attrs.fields(Rules):
        if kernel.repr and getattr(given, kernel.name) is None:
            raise PluginError(f"the rule {kernel.name} of {domain} is None; give a function, or leave it out")
    return attrs.evolve(given, words=domain.packing.words, order=given.order and _whole_order(domain, given.order))


def _whole_order(domain: Any, first: tuple[Move, ...]) -> tuple[Move, ...]:
    """Every move once, starting with these."""
    moves = range(len(domain.move_names))
    if len(set(first)) < len(first) or not set(first) <= set(moves):
        raise PluginError(f"the order of {domain} must name moves from 0 to {len(moves) - 1}, each at most once")
    return *map(int, first), *(move for move in moves if move not in first)


@remembering(by_mode=False)
def rules_of(domain: Any) -> Rules:
    """The domain's rules as searches get them: with every cost checked, and with `reverse` only where it holds."""
    rules = heeding_move_count(given_rules(domain), len(domain.move_names))
    if rules.reversible and domain._loses_reverse:
        rules = attrs.evolve(rules, reverse=_no_move)
    rules = rules if rules.unit_costs else _checking_costs(rules)
    return rules if is_constant(domain) else interned(rules)


@remembering(by_mode=False)
def data_of(domain: Any) -> Any:
    """What the domain's `data` returns. It is needed for every instance, and made once."""
    return domain.data()


def _checking_costs(rules: Rules) -> Rules:
    """The rules with a `cost` that raises on a wrong value. So every route that reads a cost checks it."""

    def cost(data: Any, state: Any, move: int) -> Any:
        price = rules.cost(data, state, move)
        if not (price >= 0) & ((price <= MAX_COST) | (price == math.inf)):
            if price > 0:
                raise ValueError("the cost of a move is above the limit of 1e200")
            raise ValueError("the cost of a move is negative, or not a number")
        return price

    return attrs.evolve(rules, cost=cost)


def heeding_move_count(rules: Rules, branching: int) -> Rules:
    """The rules with a `legal` that heeds `moves` too, so that a search which tries every named move is still right."""
    if not rules.counts_moves:
        return rules

    def moves(data: Any, state: Any) -> int:
        count = rules.moves(data, state)
        if count > branching:
            raise PluginError("Rules.moves gives more moves than move_names has names")
        return count

    def legal(data: Any, state: Any, move: int) -> bool:
        return move < moves(data, state) and bool(rules.legal(data, state, move))

    return attrs.evolve(rules, moves=moves, legal=legal)


def testing(rules: Rules) -> Kernel:
    """The kernel that says whether a key is a goal."""

    def test_goal(data: Any, key: Key, goal: Key) -> bool:
        return bool(rules.is_goal(data, rules.unpack(data, key), rules.unpack(data, goal)))

    return test_goal


def replaying(rules: Rules, branching: int) -> Kernel:
    """The kernel that follows moves. It gives how many were legal, where they led, and their cost.

    Where the sum might no longer be exact, it stops early, and gives the count as a negative number.
    """

    def replay(data: Any, start: Key, moves: Any) -> tuple[int, Key, float]:
        state, total = rules.unpack(data, start), _NOTHING
        for made in range(len(moves)):
            move = at(moves, made)
            if not (0 <= move < branching and rules.legal(data, state, move)):
                return made, rules.pack(data, state), total
            cost = rules.cost(data, state, move)
            if total > EXACT_LIMIT - cost and made:
                return -made, rules.pack(data, state), total
            total += cost
            state = rules.apply(data, state, move)
        return len(moves), rules.pack(data, state), total

    return replay
