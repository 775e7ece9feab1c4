"""Runs a case, and holds every claim of its results against the reference."""

import logging
import math
import re
import traceback
from contextlib import contextmanager, nullcontext
from fractions import Fraction
from logging.handlers import BufferingHandler

import attrs

import hsearch
from built_ins import counts
from lowered_thresholds import lowered
from random_heuristics import CONSISTENT, NO_CLAIM

TOLERANCE = Fraction(1, 10**10)  # relative, and only where some cost is not whole
TOO_LARGE = 2**53  # from this cost on, a proof may be withheld

_REFUSALS = re.compile("needs|is for|not known to|does not prove|does not suit|cannot take")


@attrs.frozen
class Outcome:
    """How one call went."""

    call: object
    result: object = None  # None if it was refused or failed
    fault: str | None = None
    detail: str = ""

    @property
    def ending(self):
        if self.fault or not self.result:
            return "faulty" if self.fault else "refused"
        return "optimal" if self.result.optimal else str(self.result.status)


def run(case, folder):
    """The outcome of each call that is made, up to the first fault. `folder` is for checkpoints."""
    optimum, outcomes = case.instance.space.optimum(), []
    with lowered() if case.lowered else nullcontext():
        for number, call in enumerate(case.calls):
            checkpoint = folder / f"checkpoint-{number}" if call.stages else None
            for stage in [*(attrs.evolve(call, limits={"node_limit": nodes}) for nodes in call.stages), call]:
                outcomes.append(last := _solve(case.instance, stage, optimum, checkpoint))
                if last.fault or not last.result:
                    break
            if last.fault or (last.result and not case.instance.is_plain):
                break
        if case.glance and not last.fault:
            outcomes.append(_solve(case.instance, case.glance, optimum, None))
    return outcomes


def _solve(instance, call, optimum, checkpoint):
    options = {"search": call.search, "heuristic": instance.guide.heuristic, "optimal": call.optimal}
    options |= {"interpret": not instance.compiled, "checkpoint": checkpoint, "node_limit": call.safety, **call.limits}
    try:
        with _warnings() as records:
            result = hsearch.solve(instance.problem, **options)
    except hsearch.InputError as error:
        fault = _fault_of_refusal(instance, call, optimum, str(error))
        return Outcome(call, None, fault, f"the optimum is {optimum}; InputError: {error}")
    except Exception as error:
        return Outcome(call, None, f"raised {type(error).__name__}", traceback.format_exc())
    doubts = [record.getMessage() for record in records if "nothing is proven" in record.getMessage()]
    fault = _false_claim(instance.space, result, optimum) or _broken_promise(instance, call, result, optimum)
    fault = fault or (_other_answer_in_python(instance, options, result) if instance.compiled else None)
    fault = fault or ("doubted a true statement" if doubts else None)
    return Outcome(call, result, fault, "\n".join([f"the optimum is {optimum}; {result!r}", *doubts]))


def _other_answer_in_python(instance, options, result):
    """A compiled search gives what it gives in Python, unless something depends on the clock or on sizes in bytes."""
    is_timed = options["checkpoint"] or ("threads=1" not in result.search and "threads" in result.search)
    if is_timed or options.keys() & {"time_limit", "memory_limit"}:
        return None
    in_python = hsearch.solve(instance.problem, **options | {"interpret": True})
    return None if counts(in_python) == counts(result) else "another answer in Python"


@contextmanager
def _warnings():
    logger, handler = logging.getLogger("hsearch"), BufferingHandler(math.inf)
    logger.addHandler(handler)
    try:
        yield handler.buffer
    finally:
        logger.removeHandler(handler)


def _exceeds(space, one, other):
    if math.inf in (one, other):
        return one > other
    return Fraction(one) > Fraction(other) * (1 if space.whole else 1 + TOLERANCE)


def _false_claim(space, result, optimum):
    """What must be true of any result, whatever its heuristic and its limits."""
    if result.status == "unsolvable" and optimum < math.inf:
        return "false unsolvable"
    if (result.status == "solved") != (result.moves is not None) or (result.optimal and result.moves is None):
        return "wrong status"
    if result.moves is not None:
        if (cost := space.cost_of(result.moves)) is None:
            return "no solution in the reference"
        if result.optimal and _exceeds(space, cost, optimum):
            return "false optimal"
        if _exceeds(space, cost, result.cost) or _exceeds(space, result.cost, cost):
            return "wrong cost"
    if _exceeds(space, math.inf if result.lower_bound is None else result.lower_bound, optimum):
        return "false lower bound"
    return None


def _broken_promise(instance, call, result, optimum):
    """What a search must achieve if nothing cuts it short."""
    if call.limits or (call.safety and "node limit" in (result.reason or "")) or _is_too_large(instance, optimum):
        return None
    plugin, guide = call.plugin, instance.guide
    is_trusted = plugin and not instance.subclass and (guide.claim is not NO_CLAIM or not plugin.informed)
    if call.optimal or (is_trusted and plugin.optimal):
        return None if result.optimal or result.status == "unsolvable" else "no proof"
    if is_trusted and plugin.name in ("astar", "focal") and optimum < math.inf:
        cost = math.inf if result.moves is None else instance.space.cost_of(result.moves)
        if _exceeds(instance.space, cost, Fraction(plugin.weight) * optimum):
            return "beyond its weight"
    return None


def _is_too_large(instance, optimum):
    return instance.large and optimum * instance.guide.scale >= TOO_LARGE


def _fault_of_refusal(instance, call, optimum, message):
    """A refusal must be of a usual kind, and must not deny what was truly stated."""
    if call.optimal and _is_too_large(instance, optimum):
        return None
    if not _REFUSALS.search(message):
        return "unexpected InputError"
    claim = instance.guide.claim
    denials = {
        "not known to be admissible": claim is not NO_CLAIM,
        "needs a consistent heuristic": claim == CONSISTENT,
        "needs reversible moves": instance.two_way,
        "needs one goal state": not instance.goal_test,
        "does not prove": not call.plugin or call.plugin.optimal,
        "does not suit": True,
    }
    denies = not instance.subclass and any(is_false and words in message for words, is_false in denials.items())
    return "needless refusal" if denies or not (call.search or instance.guide.heuristic) else None


def kind_of(case, outcome):
    """The fault, and the likeliest of its circumstances, for a tally."""
    instance = case.instance
    if instance.large and outcome.fault == "wrong cost":
        circumstance = "large costs"
    elif instance.guide.subclass:
        circumstance = f"a subclass of the heuristic {instance.guide.subclass}"
    elif instance.subclass:
        circumstance = f"a subclass of {instance.family} that changes {instance.subclass}"
    elif instance.large:
        circumstance = "large costs"
    else:
        circumstance = f"{instance.family}, {outcome.call.plugin.name if outcome.call.plugin else 'no search named'}"
    return f"{outcome.fault}: {circumstance}"
