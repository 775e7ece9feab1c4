"""The one place that decides a run's lower bound, whether its solution is optimal, and its status."""

import logging
import math
from enum import Enum, auto

from hsearch.engine.status import Status, Stop
from hsearch.model.task import Guarantee, Task
from hsearch.support.errors import PluginError
from hsearch.support.tolerance import EXACT_LIMIT, exceeds, slack

log = logging.getLogger("hsearch")


class Premise(Enum):
    """What must be true, besides the rules, for a lower bound to hold."""

    DOMAIN = auto()
    """The domain's `lower_bound` or `why_unsolvable` is right."""
    SEARCH = auto()
    """The search has tried every path that could be cheaper, whatever the heuristic says."""
    HEURISTIC = auto()
    """The heuristic is admissible. Use it for any bound that comes from h, or from a search that prunes by h."""


class Bounds:
    """The cheapest solution that has been replayed, and the highest lower bound on each premise.

    A bound above that solution's cost shows that its premise is false, and then all that rests on it is dropped.
    """

    def __init__(self, task: Task) -> None:
        self.task = task
        self.path: list[int] | None = None
        self.cost: float = math.inf
        self.highest: float = 0  # of the bounds that stand; the cost itself, once it is reached
        self._bounds: dict[Premise, float] = {}
        self._is_refuted = False

    def offer(self, path: list[int], cost: float) -> bool:
        """Takes a replayed solution, and says whether it is the cheapest so far."""
        if not cost >= 0:
            raise PluginError(f"a solution costs {cost}: the cost of a move is negative, or not a number")
        if not cost < self.cost:
            return False
        self.path, self.cost = path, cost
        self._settle()
        return True

    def prove(self, bound: float, premise: Premise) -> None:
        """Records that no solution costs less than `bound`, if the premise is in force.

        Infinity means that none is cheaper than the one held, or that there is none at all.
        """
        if premise is not Premise.DOMAIN and self._is_refuted:
            return
        if premise is Premise.HEURISTIC and Guarantee.ADMISSIBLE not in self.task.guarantees:
            return
        bound = self.cost if bound == math.inf else bound
        if bound > self._bounds.get(premise, 0):
            is_whole = bound < math.inf and Guarantee.UNIT_COSTS in self.task.guarantees
            self._bounds[premise] = math.ceil(bound - slack(bound)) if is_whole else float(bound)
            self._settle()

    def take_over(self, earlier: "Bounds") -> None:
        """Adds what an earlier run of the same task has found and proved."""
        if earlier._is_refuted:
            self._is_refuted, self._bounds = True, {}
        if earlier.path is not None:
            self.offer(earlier.path, earlier.cost)
        for premise, bound in earlier._bounds.items():
            self.prove(bound, premise)

    def refute(self, reason: str) -> None:
        """Drops every bound that the search has proved, since any of them may rest on the heuristic."""
        if not self._is_refuted:
            log.warning("%s, so nothing is proven by the search", reason)
        self._is_refuted = True
        self._bounds = {Premise.DOMAIN: self._bounds.get(Premise.DOMAIN, 0)}
        self._settle()

    @property
    def has_converged(self) -> bool:
        """Whether the bound has reached the solution's cost, so that a search has no more to do."""
        return self.path is not None and self.highest >= self.cost

    @property
    def is_exact(self) -> bool:
        """Whether the search could tell whole costs of this size apart."""
        return not EXACT_LIMIT <= self.highest * self.task.heuristic.scale < math.inf or self.highest % 1 > 0

    @property
    def is_optimal(self) -> bool:
        return self.has_converged and self.is_exact

    @property
    def lower_bound(self) -> float:
        """No solution costs less. It is infinite if there is none."""
        return self.highest if self.is_exact else self.highest - slack(max(self.highest, EXACT_LIMIT))

    def status(self, stop: Stop | None) -> tuple[Status, str | None]:
        """How the run has ended, and why. `stop` is what ended it early, if anything did."""
        if self.path is not None:
            if stop is None and not self.is_exact:
                return Status.SOLVED, "costs are compared exactly only below 2**53, so this one is not proven optimal"
            return Status.SOLVED, str(stop) if stop else None
        if self.highest == math.inf:
            has_reason = stop and stop.status == Status.UNSOLVABLE
            return Status.UNSOLVABLE, str(stop) if has_reason else "no path leads to the goal"
        if stop and stop.status not in (Status.SOLVED, Status.UNSOLVABLE):
            return stop.status, str(stop)
        return Status.GAVE_UP, "the search ended without a solution, though there may be one"

    def _settle(self) -> None:
        """Drops the bounds that the solution refutes, and finds the highest of the others."""
        for premise, bound in list(self._bounds.items()):
            if exceeds(bound, self.cost):
                reason = self._blame(premise, bound)
                if premise is Premise.DOMAIN:
                    log.warning("%s, so nothing is proven by it", reason)
                    del self._bounds[premise]
                else:
                    self.refute(reason)
                    raise Stop(Status.GAVE_UP, reason)  # a search that waits for a proof would never end
        highest = max(self._bounds.values(), default=0)
        self.highest = highest if self.path is None or exceeds(self.cost, highest) else self.cost

    def _blame(self, premise: Premise, bound: float) -> str:
        """Returns the message that names the false premise."""
        heuristic = self.task.heuristic
        evidence = f"the bound {bound:.10g}, but a solution costs {float(self.cost):.10g}"
        if premise is Premise.DOMAIN:
            return f"lower_bound of {self.task.domain} is false: it gives {evidence}"
        if premise is Premise.SEARCH:
            evidence += " (a bound on the rest of the search must be given as min(bound, run.cost))"
        if heuristic.vanishes or not heuristic.admissible:
            return f"the search's proof is false, or the rules have changed under it: it gives {evidence}"
        if premise is Premise.HEURISTIC:
            return f"{heuristic} is not admissible: it leads to {evidence}"
        return f"the search's proof is false, or {heuristic} is not admissible: they give {evidence}"
