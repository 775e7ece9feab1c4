"""Proves how the rules of a subclass differ from those of a class that it extends.

The subclass is compared with a copy of itself in which all that it has replaced is restored. Kernels with the same
fingerprint, on the same data, do the same. Those that differ may have changed anything that depends on them, unless a
survey, which tries every move in every state, rules that out.
"""

import dis
from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple

import attrs
import numpy as np

from hsearch.jit import Kernel, kernel_of
from hsearch.jit.fingerprints import Behaviour
from hsearch.jit.intrinsics import load
from hsearch.jit.memo import remembering
from hsearch.jit.modes import Mode, running
from hsearch.model import inheritance
from hsearch.model.changes import Change, comparing
from hsearch.model.packing import Key, Packing
from hsearch.model.rules import Rules, data_of, given_rules, heeding_move_count
from hsearch.support.errors import InputError, PluginError

_MOST_SURVEYED, _MOST_INTERPRETED = 1 << 18, 2000  # moves

# What may change with each kernel.
_EFFECTS = {
    "apply": Change.BARRED | Change.ADDED | Change.NEW_STATES | Change.ONE_WAY,
    "legal": Change.BARRED | Change.OPENED | Change.NEW_STATES | Change.ONE_WAY,
    "moves": Change.BARRED | Change.OPENED | Change.NEW_STATES | Change.ONE_WAY,
    "cost": Change.REPRICED | Change.ONE_WAY,
    "reverse": Change.ONE_WAY,
    "is_goal": Change.ANY ^ Change.ONE_WAY,  # what is known of the way to one goal says nothing of another
    "pack": Change.ANY,
    "unpack": Change.ANY,
}


class Transitions(NamedTuple):
    """All that decides a domain's moves."""

    rules: Rules
    branching: int
    data: Any


Survey = Callable[[Any, Transitions, Transitions], int]  # (domain, its own, the original) -> the changes, or ANY


class Comparison(NamedTuple):
    """How the rules of a subclass differ from those of `original`, its copy with the base class's members."""

    changes: Change = Change.NONE
    is_identical: bool = False  # the same kernels on the same data, so they agree on abstract states too
    is_surveyed: bool = False  # so the changes were seen, and are not merely possible
    inherits_reverse: bool = False
    original: Any = None


@remembering(by_mode=False)
def compared_with(base: type, domain: Any, survey: Survey) -> Comparison:
    """How a domain differs from its class `base`."""
    if not (replaced := inheritance.replaced(domain, base) - {"name"}):
        return Comparison(is_identical=True, inherits_reverse=True, original=domain)
    original: Any = inheritance.restored(domain, base)
    try:
        ours = _transitions(domain)
    except PluginError:
        raise
    except (InputError, NotImplementedError):  # it has no kernels, as a very large board has not
        is_same = replaced <= domain._descriptive
        return Comparison(Change.NONE if is_same else Change.ANY, is_identical=is_same)
    try:
        theirs = _transitions(original)
    except Exception:  # the base class may be of no use by itself
        return _unrelated(domain, ours, ours.rules.reversible, None)
    inherits_reverse = ours.rules.reversible and _code(ours.rules.reverse) is _code(theirs.rules.reverse)
    differing = _differing_kernels(ours, theirs)
    if domain.packing != original.packing or differing & {"pack", "unpack"}:
        return _unrelated(domain, ours, inherits_reverse, original)
    possible = Change.NONE
    for kernel in differing:
        possible |= _EFFECTS[kernel]
    if not inherits_reverse:  # a `reverse` of its own is its own statement
        possible &= ~Change.ONE_WAY
    found = Change(survey(domain, _counted(ours), _counted(theirs))) if possible else Change.NONE
    unseen = _EFFECTS["is_goal"] if "is_goal" in differing else Change.NONE
    return Comparison(possible & found | unseen, not differing, found != Change.ANY, inherits_reverse, original)


def survey_all_keys(domain: Any, ours: Transitions, theirs: Transitions) -> int:
    """Returns the changes that turn up when every move is tried on every key that the packing can hold.

    If there are too many to try, or a kernel fails on a key, it returns ANY.
    """
    packing: Packing = domain.packing
    moves = packing.values**packing.length * max(ours.branching, theirs.branching)
    if moves > _MOST_SURVEYED:
        return Change.ANY
    keys = np.array(list(map(packing.pack, product(range(packing.values), repeat=packing.length))), np.int64)
    try:
        with running(Mode.INTERPRETED if moves <= _MOST_INTERPRETED else Mode.CHECKED):
            kernel = kernel_of(_surveying, ours.rules, ours.branching, theirs.rules, theirs.branching)
            return kernel(ours.data, theirs.data, keys, (0,) * packing.words)
    except Exception:  # not every key is a state
        return Change.ANY


def are_alike(one: Any, other: Any) -> bool:
    """Whether two kernels, or two domains' data, are provably the same."""
    if one is other:
        return True
    first, second = Behaviour(one), Behaviour(other)
    return first.digest == second.digest and list(map(id, first.unseen)) == list(map(id, second.unseen))


def _unrelated(domain: Any, ours: Transitions, inherits_reverse: bool, original: Any) -> Comparison:
    """The comparison for a subclass whose states cannot be set beside the original ones.

    Anything may have changed. Only whether `reverse` still holds can be surveyed, since that needs no original.
    """
    found = survey_all_keys(domain, *[_counted(ours)] * 2) if inherits_reverse else Change.NONE
    changes = Change.ANY if found & Change.ONE_WAY else Change.ANY ^ Change.ONE_WAY
    return Comparison(changes, False, found != Change.ANY, inherits_reverse, original)


def _transitions(domain: Any) -> Transitions:
    return Transitions(given_rules(domain), len(domain.move_names), data_of(domain))


def _counted(transitions: Transitions) -> Transitions:
    return transitions._replace(rules=heeding_move_count(transitions.rules, transitions.branching))


def _differing_kernels(ours: Transitions, theirs: Transitions) -> set[str]:
    """The names of the kernels that are not provably the same, or that read data which differs."""
    same_data, kernels = are_alike(ours.data, theirs.data), attrs.asdict(ours.rules, recurse=False)
    differing = {name for name in _EFFECTS if not are_alike(kernels[name], getattr(theirs.rules, name))}
    differing |= {name for name in _EFFECTS if not same_data and _reads_data(kernels[name])}
    return differing if ours.branching == theirs.branching else differing | {"apply"}


def _code(kernel: Kernel) -> Any:
    return getattr(getattr(kernel, "py_func", kernel), "__code__", None)


def _reads_data(kernel: Kernel) -> bool:
    """Whether a kernel's code mentions its first argument."""
    if not ((code := _code(kernel)) and code.co_argcount):
        return True
    steps = (step.argval for step in dis.get_instructions(code) if step.opcode in dis.haslocal + dis.hasfree)
    return any(code.co_varnames[0] in (names if isinstance(names, tuple) else (names,)) for names in steps)


def _surveying(rules: Rules, branching: int, original: Rules, original_branching: int) -> Kernel:
    compare, most = comparing(rules, branching, original, original_branching), max(branching, original_branching)

    def survey(data: Any, original_data: Any, keys: Any, like: Key) -> int:
        found = 0
        for index in range(len(keys)):
            state = rules.unpack(data, load(keys, index, like))
            for move in range(most):
                found |= compare(data, original_data, state, move)
        return found

    return survey
