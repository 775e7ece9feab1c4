"""Reads scrambles as timers give them: on each line, the moves that lead from the goal to a board."""

import re
from collections.abc import Callable, Iterator

import attrs

from hsearch import InputError, InvalidSolution, Problem, Source
from hsearch.support.text import narrow

_NUMBERED = re.compile(r"\s*(?:(\d{1,9})[.):]\s+)?(?:scramble\s*\d*\s*[:=])?(.*)", re.IGNORECASE)


def problems(source: Source, scrambled: Callable[[str], Problem]) -> Iterator[Problem]:
    """Yields the problem for each line, whose id is its number, as in `3. D2 R U`, or else its position."""
    position = 0
    for number, line in source.lines():
        match = _NUMBERED.match(narrow(line).partition("#")[0])
        if match and match[2].strip(" \t,;"):
            position += 1
            try:
                yield attrs.evolve(scrambled(match[2]), id=int(match[1] or position))
            except InputError as error:
                raise source.error(error, number) from None


def applied(solved: Problem, text: str) -> Problem:
    """The problem whose start is the solved one's after these moves."""
    try:
        return attrs.evolve(solved, start=solved.domain.replay(solved, solved.domain.read_moves(solved, text))[0])
    except InvalidSolution as fault:
        advice = "check its --size, and its --notation: timers give the directions of the tile"
        raise InputError(f"the scramble leaves the board of {solved.domain}, as {fault}; {advice}") from None
