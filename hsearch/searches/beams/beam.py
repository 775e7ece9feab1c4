"""Beam search. `anytime`, `shorten` and IDA*'s guide run their beams through `one_pass` too."""

import math
from collections.abc import Callable
from typing import NamedTuple

import attrs

from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.model.domain import Problem
from hsearch.model.types import Cost, Move, State
from hsearch.plugins.plugin import between
from hsearch.searches.beams.layers import MAX_LINK, Layers
from hsearch.structures import EXHAUSTED, PAUSED, Record, Space

PATIENCE = 200  # by default, a beam gives up after so many layers in which h reaches no new low
WIDE = 1000  # on a hard problem, a beam of this width takes longer in Python than compiling does

_LAYER_MADE = -1


class BeamSettings(Record):
    """The settings of one pass, which Python may change between layers."""

    width: int
    patience: int
    ceiling: Cost  # only solutions that cost less are wanted
    last_depth: int  # at which the kernel returns, so that Python can change the width


def beam(space: Space, layers: Layers, settings: BeamSettings, /) -> int:
    """Makes layer after layer, until one is empty, the patience runs out, or `last_depth` is reached."""
    root = space.root()
    if layers.is_new():
        layers.begin(space, root, settings.ceiling)
    while layers.size() and layers.stalled() <= settings.patience:
        if layers.depth() == settings.last_depth:
            return _LAYER_MADE
        if not layers.advance(space, root, settings.width):
            return PAUSED
    return EXHAUSTED


class PassResult(NamedTuple):
    """What one pass of a beam has found and proved."""

    path: list[Move] | None  # the cheapest solution that it found below the ceiling, if any
    bound: Cost  # no solution costs less than the least of this, the cost of `path` and the ceiling


def one_pass(
    run: Run,
    start: State,
    goal: State,
    width: int,
    patience: int,
    ceiling: Cost = math.inf,
    pace: Callable[[int, int], int] | None = None,
) -> PassResult:
    """Runs one beam from `start` to `goal`, for a solution that costs less than `ceiling`, and then frees its memory.

    If `pace` is given, `pace(depth, states kept so far)` gives each layer's width, up to `width`.
    """
    with run.memory.scope():
        space = Space(run, start, goal)
        layers, settings = Layers(space, width), BeamSettings.new()
        settings["patience"], settings["ceiling"] = patience, ceiling
        slices = run.slices(beam, space, layers, settings)
        while True:
            settings["last_depth"] = layers.depth() + 1 if pace else MAX_LINK
            settings["width"] = pace(settings["last_depth"], layers.kept_in_all()) if pace else width
            if slices.finish() == EXHAUSTED:
                break
        least_cut = layers.least_cut()
        proves = not layers.size() and (least_cut == math.inf or layers.admissible)
        return PassResult(layers.path(), least_cut if proves else 0)


@attrs.frozen
class Beam(Search):
    """Breadth-first search that keeps only the best states of each depth, by g + h.

    It takes any heuristic, and may miss the optimum or find no solution at all. With an admissible heuristic, a beam
    that runs to its end proves the least g + h that it cut off as a lower bound. One that cut nothing is exhaustive.
    width: how many states it keeps. Time, and memory for each move of the solution, grow in proportion.
    patience: it gives up when h has reached no new low for so many depths.
    """

    name = "beam"
    takes_goal_tests = True
    takes_batches = True
    width: int = attrs.field(default=1000, validator=between(1, 10**8))
    patience: int = attrs.field(default=PATIENCE, validator=between(1, 10**9))

    def is_long(self, problem: Problem) -> bool:
        return self.width >= WIDE and problem.domain.is_hard(problem)

    def run(self, run: Run) -> None:
        path, bound = one_pass(run, run.problem.start, run.problem.goal, self.width, self.patience)
        if path is not None:
            run.offer(path)
        run.prove(min(bound, run.cost))
