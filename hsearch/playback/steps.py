"""Draws the states of a solution as text, side by side, for `--steps`."""

from collections.abc import Iterator, Sequence
from itertools import islice, zip_longest

from hsearch.engine.probes import along
from hsearch.model.domain import Problem

_GAP = "   "


def drawn(problem: Problem, path: Sequence[int], width: int) -> Iterator[str]:
    """Yields the domain's picture of the solution if it has one, or else rows of as many states as fit the width."""
    if (picture := problem.domain.draw_solution(problem, path, width)) is not None:
        yield picture
        return
    names = problem.domain.write_moves(problem, path)
    frames = (
        [f"{made}. {names[made - 1]}" if made else "start", *problem.domain.draw(rest).splitlines()]
        for made, rest in along(problem, path)
    )
    label = len(f"{len(path)}. ") + max(map(len, names), default=0)
    column = max(5, label, *map(len, problem.domain.draw(problem).splitlines()))
    while strip := list(islice(frames, max(1, (width + len(_GAP)) // (column + len(_GAP))))):
        lines = zip_longest(*strip, fillvalue="")
        yield "".join(_GAP.join(cell.ljust(column) for cell in line).rstrip() + "\n" for line in lines)
