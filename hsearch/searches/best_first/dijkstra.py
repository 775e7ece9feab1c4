"""Dijkstra's algorithm (1959), also known as uniform-cost search."""

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.searches.best_first.astar import best_first
from hsearch.searches.best_first.orderings import CostAlone
from hsearch.structures import Frontier, Space


@attrs.frozen
class Dijkstra(Search):
    """Uniform-cost search: expands the state with the least g. It ignores the heuristic.

    It works with any costs that are not negative, and proves its solution optimal, or that there is none.
    """

    name = "dijkstra"
    other_names = ("ucs",)
    optimal = True
    takes_goal_tests = True
    informed = False

    def run(self, run: Run) -> None:
        space = Space(run)
        best_first(space, Frontier(space), CostAlone(run), optimal=True)
