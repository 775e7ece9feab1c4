"""What a domain can tell searches beyond its rules."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from hsearch.interfaces import guarantees
from hsearch.interfaces.changes import Change
from hsearch.interfaces.comparison import survey_all_keys
from hsearch.interfaces.plugin import BuiltIn
from hsearch.interfaces.problem import Problem
from hsearch.interfaces.rules import rules_of
from hsearch.interfaces.topics.base import Topic
from hsearch.support.errors import InputError


class Hints(Topic):
    """Each is trusted, so `hsearch check` tests those that could make an answer wrong."""

    quick_search: ClassVar[str | None] = None  # one that finds some solution at once, for `anytime` to start from

    # Members that a subclass may replace and keep every guarantee, since the class's statements hold for any.
    _parameters: ClassVar[tuple[str, ...]] = ()
    _survey = survey_all_keys

    def defaults(self, problem: Problem, optimal: bool, search: Any) -> tuple[Any, Any]:
        """The search and the heuristic to use where the user names none. `search` is the user's, if any."""
        return BuiltIn("astar"), BuiltIn("zero")

    def table_steps(self, problem: Problem) -> Sequence[tuple[str, int]]:
        """For `--optimal`: ever stronger heuristics, among them the default, with ever larger tables.

        With each come the states that a search must have spent, on the one before, for its tables to be built.
        """
        return ()

    def obstacle(self, problem: Problem) -> str | None:
        """Why the problem has no solution, if that can be told without a search."""
        return None

    def lower_bound(self, problem: Problem) -> float:
        """A cheap bound on the optimal cost, reported when the search proves no better one."""
        return 0

    def move_automaton(self) -> NDArray[np.int32] | None:
        """For pruning: what `hsearch.interfaces.automata.forbidding` makes of the needless move sequences."""
        return None

    def turned_around(self) -> Any:
        """For one-way moves: the domain with each of them reversed, in which bidirectional searches go backward.

        It must have the same rules and move names, and differ in its `data`.
        """
        return None

    @property
    def rule_changes(self) -> Change:
        """How the moves of a subclass differ from those of the class that first gave rules.

        By default it is what a comparison cannot rule out. A subclass may state it, and is then trusted.
        """
        return guarantees.comparison(guarantees.basis_of(type(self)), self).changes | self._option_changes

    @property
    def _option_changes(self) -> Change:
        """How the options make the costs differ from the usual ones."""
        return Change.NONE

    @property
    def _loses_reverse(self) -> bool:
        return guarantees.loses_reverse(self)

    @property
    def unit_costs(self) -> bool:
        return rules_of(self).unit_costs

    @property
    def has_goal_test(self) -> bool:
        try:
            return rules_of(self).tests_goal
        except (InputError, NotImplementedError):
            return False  # it has no kernels, so only a search in plain Python can run on it
