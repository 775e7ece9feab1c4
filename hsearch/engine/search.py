"""`Search`, the interface of an algorithm that finds a path."""

from abc import abstractmethod
from typing import ClassVar

from hsearch.engine.run import Run
from hsearch.model.batched import is_batched
from hsearch.model.domain import Domain, Problem
from hsearch.model.guarantees import backward_domain
from hsearch.model.heuristic import Heuristic
from hsearch.model.rules import given_rules, rules_of
from hsearch.plugins.plugin import Plugin
from hsearch.support.errors import InputError

REVERSIBLE = "reversible moves"
TWO_WAYS = "reversible moves, or a domain that can be turned around"
UNIT_COSTS = "unit costs"
CONSISTENT = "a consistent heuristic"


class Search(Plugin):
    """A search algorithm, written once for every domain and heuristic. A subclass must give `run`."""

    kind: ClassVar[str] = "search"
    domain: ClassVar[type[Domain]] = Domain
    """The class of the domains that it understands."""
    needs: ClassVar[tuple[str, ...]] = ()
    """Its preconditions, from REVERSIBLE, TWO_WAYS, UNIT_COSTS and CONSISTENT. It is refused where one fails."""
    compiled: ClassVar[bool] = True
    """Whether it uses the domain's kernels."""
    informed: ClassVar[bool] = True
    """Whether it uses the heuristic. If not, `zero` stands in for any that is named."""
    takes_goal_tests: ClassVar[bool] = False
    """Whether it asks `is_goal`, and never compares a state with the goal itself."""
    is_resumable: ClassVar[bool] = False
    """Whether it saves its progress to `run.checkpoint`, and shares its work through `run.cluster`."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for claim in ("takes_goal_tests", "is_resumable"):
            if "run" in vars(cls) and claim not in vars(cls):
                setattr(cls, claim, False)  # what was said of the inherited `run` says nothing of this one

    @property
    def optimal(self) -> bool:
        """Whether it proves its solution optimal, given an admissible heuristic and no limit."""
        return False

    @property
    def takes_batches(self) -> bool:
        """Whether it announces many states with `prefetch_h` before it asks for their estimates, in the same order."""
        return False

    def is_optimal_on(self, domain: Domain) -> bool:
        """Whether it proves its solution optimal on this domain. By default, `optimal`."""
        return self.optimal

    def is_long(self, problem: Problem) -> bool:
        """Whether it will plainly take so long on this problem that it should be compiled at once.

        By default that is so if it proves the optimum, and the domain calls the problem hard.
        """
        return self.optimal and problem.domain.is_hard(problem)

    @abstractmethod
    def run(self, run: Run) -> None:
        """Searches, and hands what it finds to `run.offer` and what it proves to `run.prove`."""

    def check(self, domain: Domain, heuristic: Heuristic) -> None:
        """Raises InputError if the search cannot work with this domain and heuristic."""
        if not isinstance(domain, self.domain):
            raise InputError(f"the search {self} is for {self.domain.name}, not for {domain}")
        if self.compiled:
            domain._require_kernels()
        if domain.has_goal_test and not self.takes_goal_tests:
            raise InputError(f"{self} needs one goal state, but the goal of {domain} is a test")
        if is_batched(heuristic) and not self.takes_batches:
            raise InputError(
                f"{self} cannot take a batch heuristic such as {heuristic}; use astar(batch=1000), beam or anytime"
            )
        lacks_two_ways = TWO_WAYS in self.needs and backward_domain(domain) is None
        if lacks_two_ways or (REVERSIBLE in self.needs and not rules_of(domain).reversible):
            if given_rules(domain).reversible:
                cause = f"the inherited reverse does not undo every move of {type(domain).__name__} at the same cost"
                raise InputError(f"{self} needs {REVERSIBLE}, but {cause}")
            raise InputError(f"{self} needs {REVERSIBLE}, which {domain} does not declare")
        if UNIT_COSTS in self.needs and not domain.unit_costs:
            raise InputError(f"{self} needs {UNIT_COSTS}, which {domain} does not have")
        if CONSISTENT in self.needs and not heuristic.consistent:
            raise InputError(f"{self} needs {CONSISTENT}, which {heuristic} is not known to be")
