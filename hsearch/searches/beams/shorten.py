"""A search that shortens the solution of another search."""

import attrs

from hsearch.config import expressions
from hsearch.engine.run import Run
from hsearch.engine.search import Search
from hsearch.model.domain import Domain
from hsearch.model.heuristic import Heuristic
from hsearch.model.types import Move, State
from hsearch.plugins.plugin import between
from hsearch.searches.beams.beam import one_pass

_SMALL_TABLES = 20_000_000  # in bytes; a stretch is skipped if its end, as a goal, needs larger tables built


def _as_search(search: object) -> Search:
    return expressions.parse("search", search)


@attrs.frozen
class Shorten(Search):
    """Runs another search, then looks for a cheaper way across each stretch of its path, until none is found.

    It needs what that search needs, and one goal state. It proves nothing beyond that search's lower bound.
    search: the one to run first, as in shorten(bastar).
    window: how many moves make a stretch. Stretches overlap by half.
    width: the width of the beam that crosses each stretch.
    """

    name = "shorten"
    takes_batches = True  # if its search does
    search: Search = attrs.field(converter=_as_search)
    window: int = attrs.field(default=48, validator=between(2, 10**9))
    width: int = attrs.field(default=300, validator=between(1, 10**8))

    def check(self, domain: Domain, heuristic: Heuristic) -> None:
        self.search.check(domain, heuristic)
        super().check(domain, heuristic)

    @property
    def needs(self) -> tuple[str, ...]:  # type: ignore[override]
        return self.search.needs

    @property
    def optimal(self) -> bool:
        return self.search.optimal

    def run(self, run: Run) -> None:
        self.search.run(run)
        tried: set[tuple[State, State]] = set()
        while run.path is not None and not run.proven and self._sweep(run, list(run.path), tried):
            pass

    def _sweep(self, run: Run, path: list[Move], tried: set[tuple[State, State]]) -> bool:
        """Goes along the path once, and returns whether it got cheaper. `tried` holds the ends of earlier stretches."""
        before, first, here = run.cost, 0, run.problem
        while first < len(path):
            stretch = path[first : first + self.window]
            end, cost = run.domain.replay(here, stretch)
            ends = here.start, end
            if ends not in tried and run.heuristic.unbuilt_bytes(run.domain, end) <= _SMALL_TABLES:
                tried.add(ends)
                shortcut = [] if here.start == end else one_pass(run, *ends, self.width, self.window, cost).path
                if shortcut is not None:
                    path[first : first + self.window] = shortcut
                    run.offer(path)
                    continue
            if first + self.window >= len(path):
                break
            here = attrs.evolve(here, start=run.domain.replay(here, stretch[: self.window // 2])[0])
            first += self.window // 2
        return run.cost < before
