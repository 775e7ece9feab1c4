"""`Task`, the inputs of one solve. Searches, tables, checkpoints and workers all take theirs from it."""

import copy
from enum import Flag, auto
from functools import cached_property
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch.jit.memo import Snapshot, assume_answer, current_snapshot, for_constants, frozen_plugins
from hsearch.jit.trial import outside_trial
from hsearch.model import digests
from hsearch.model.domain import Domain, Problem
from hsearch.model.estimator import Estimator
from hsearch.model.guarantees import backward_domain
from hsearch.model.heuristic import Heuristic, backward_form, data_for_target, estimator_of, terms_of
from hsearch.model.rules import Rules, data_of, rules_of
from hsearch.support.errors import InputError
from hsearch.support.stopwatch import setting_up


class Guarantee(Flag):
    """A fact about a task on which a bound may rest."""

    NONE = 0
    UNIT_COSTS = auto()
    ADMISSIBLE = auto()
    CONSISTENT = auto()


@attrs.frozen(cache_hash=True)
class Parts:
    """All that a search's kernel is composed from. Nothing in it depends on the start or the goal."""

    rules: Rules
    estimator: Estimator
    branching: int

    @property
    def number(self) -> Any:
        """The type that holds a cost or an estimate."""
        return np.int64 if self.rules.unit_costs and self.estimator.integer_valued else np.float64


@attrs.frozen(slots=False, eq=False)
class Task:
    """A problem and a heuristic, as they were when the solve began.

    Each part is made when it is first needed, since a search may need no kernels and no tables. It never changes then.
    The snapshot holds the plugins' answers, so that code which has only the domain gets the same ones.
    """

    problem: Problem
    heuristic: Heuristic
    is_backward: bool = False
    snapshot: Snapshot = attrs.Factory(current_snapshot)

    @property
    def domain(self) -> Domain:
        return self.problem.domain

    @cached_property
    def guarantees(self) -> Guarantee:
        """The facts that are in force, on which a search may rest a bound."""
        return _guarantees(self.domain, self.heuristic)

    @cached_property
    def parts(self) -> Parts:
        """The kernels of the domain and the heuristic."""
        with frozen_plugins(snapshot=self.snapshot):
            return _parts_of(self.domain, self.heuristic)

    @cached_property
    def data(self) -> Any:
        """The first argument of the domain's kernels."""
        with frozen_plugins(snapshot=self.snapshot), setting_up():
            return data_of(self.domain)

    @cached_property
    def heuristic_data(self) -> Any:
        """The first argument of the heuristic's kernels."""
        with frozen_plugins(snapshot=self.snapshot), setting_up():
            return data_for_target(self.heuristic, self.domain, self.problem.goal)

    @cached_property
    def automaton(self) -> NDArray[np.int32] | None:
        """The domain's automaton for pruning sequences of moves, if it has one that holds."""
        with frozen_plugins(snapshot=self.snapshot), setting_up(), outside_trial():
            return self.domain.move_automaton()

    @cached_property
    def digest(self) -> str:
        """Text that differs between tasks whose plugins, or what those read, could make a search go differently."""
        with frozen_plugins(snapshot=self.snapshot), setting_up():
            return digests.of_task(self.problem, self.heuristic)

    def reversed(self) -> "Task":
        """The way from the goal to the start, against the moves. The heuristic keeps only claims that hold that way."""
        if (domain := backward_domain(self.domain)) is None:
            raise InputError(f"a backward search needs reversible moves, which {self.domain} does not declare")
        heuristic = self.heuristic if domain is self.domain else backward_form(self.heuristic)
        return Task(
            Problem(domain, self.problem.goal, self.problem.start), heuristic, not self.is_backward, self.snapshot
        )

    def for_thread(self) -> "Task":
        """The same task, with a copy of whatever its heuristic's kernels write to."""
        if not any(term.has_scratch_data for term in terms_of(self.heuristic)):
            return self
        twin = copy.copy(self)
        vars(twin)["heuristic_data"] = _writable_copy(self.heuristic_data)
        return twin

    def __reduce__(self) -> Any:
        """A worker gets the domain's data too, so it needs no file. It makes the heuristic's, which may be large."""
        return _arrive, (self.problem, self.heuristic, self.data, self.digest)

    def __copy__(self) -> "Task":
        twin = object.__new__(Task)
        vars(twin).update(vars(self))
        return twin


def _arrive(problem: Problem, heuristic: Heuristic, data: Any, digest: str) -> Task:
    """The task that was pickled, on the worker. Raises InputError if the plugins answer differently there."""
    with frozen_plugins():
        assume_answer(data_of, (problem.domain,), data)
        task = Task(problem, heuristic)
        if task.digest != digest:
            raise InputError("a worker's plugins give other rules or data than this machine's, as if a file differed")
    return task


@for_constants
def _guarantees(domain: Domain, heuristic: Heuristic) -> Guarantee:
    facts = {
        Guarantee.UNIT_COSTS: domain.unit_costs,
        Guarantee.ADMISSIBLE: heuristic.admissible,
        Guarantee.CONSISTENT: heuristic.consistent,
    }
    return Guarantee(sum(guarantee.value for guarantee, holds in facts.items() if holds))


@for_constants
def _parts_of(domain: Domain, heuristic: Heuristic) -> Parts:
    with setting_up():
        estimator = estimator_of(heuristic, domain)
        return Parts(rules_of(domain), estimator, max(len(domain.move_names), 1))


def _writable_copy(data: Any) -> Any:
    """A deep copy of a heuristic's data, except that read-only tables are shared."""
    if isinstance(data, tuple):
        return tuple.__new__(type(data), map(_writable_copy, data))
    return data if isinstance(data, np.ndarray) and not data.flags.writeable else copy.deepcopy(data)
