"""Beam search. `anytime` and `shorten` are made of its passes too."""

import math
from collections.abc import Callable
from typing import NamedTuple

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.model.packing import State
from hsearch.plugins.plugin import between
from hsearch.searches.beams.layers import MAX_LINK, Layers
from hsearch.structures import EXHAUSTED, PAUSED, Record, Space

PATIENCE = 200

_LAYER_MADE = -1


class Course(Record):
    width: int
    patience: int
    ceiling: float
    last_depth: int  # at which to come back to Python


def beam(space: Space, layers: Layers, course: Course) -> int:
    root = space.root()
    if layers.is_new():
        layers.begin(space, root, course.ceiling)
    while layers.size() and layers.stalled() <= course.patience:
        if layers.depth() == course.last_depth:
            return _LAYER_MADE
        if not layers.advance(space, root, course.width):
            return PAUSED
    return EXHAUSTED


class Pass(NamedTuple):
    path: list[int] | None  # cheaper than the ceiling
    bound: float  # no path is cheaper than both this and `path`, or the ceiling


def one_pass(
    run: Run,
    start: State,
    goal: State,
    width: int,
    patience: int,
    ceiling: float = math.inf,
    pace: Callable[[int, int], int] | None = None,
) -> Pass:
    """`pace(depth, states kept so far)` may narrow each layer."""
    with run.memory.scope():
        space = Space(run, start, goal)
        layers, course = Layers(space, width), Course.new()
        course["patience"], course["ceiling"] = patience, ceiling
        slices = run.slices(beam, space, layers, course)
        while True:
            course["last_depth"] = layers.depth() + 1 if pace else MAX_LINK
            course["width"] = pace(course["last_depth"], layers.kept_in_all()) if pace else width
            if slices.finish() == EXHAUSTED:
                break
        least_cut = layers.least_cut()
        proves = not layers.size() and (least_cut == math.inf or layers.admissible)
        return Pass(layers.path(), least_cut if proves else 0)


@attrs.frozen
class Beam(Search):
    """Breadth-first search that keeps only the best states of each depth, by g + h.

    width: how many it keeps. Time, and memory for each move of the solution, grow in proportion.
    patience: it gives up when h has reached no new low for so many depths.
    """

    name = "beam"
    takes_goal_tests = True
    takes_batches = True
    width: int = attrs.field(default=1000, validator=between(1, 10**8))
    patience: int = attrs.field(default=PATIENCE, validator=between(1, 10**9))

    def run(self, run: Run) -> None:
        path, bound = one_pass(run, run.problem.start, run.problem.goal, self.width, self.patience)
        if path is not None:
            run.offer(path)
        run.prove(min(bound, run.cost))
