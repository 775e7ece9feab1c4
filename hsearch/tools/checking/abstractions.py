"""Tests a domain's `abstraction`, through pattern databases that are built on it."""

from hsearch.config import expressions
from hsearch.model.abstractions import ByPlaces, Misfit
from hsearch.plugins.plugin import BuiltIn
from hsearch.support.errors import InputError, PluginError
from hsearch.tools.checking import heuristics
from hsearch.tools.checking.findings import Observation, Observations
from hsearch.tools.checking.spaces import ExplicitSpace

_PIECES = 3  # in each pattern, so that its table is small


def observe(space: ExplicitSpace) -> Observations:
    """Tests that a pattern of the first pieces and one of the last add up to a consistent heuristic."""
    domain, how = space.domain, space.domain.abstraction()
    if isinstance(how, ByPlaces):
        pieces = list(range(domain.packing.length))
    else:
        pieces = sorted({*(space.problem.goal if how.pieces is None else how.pieces)} - {*how.always})
    count = max(1, min(_PIECES, len(pieces) // 2))
    patterns = (f'pattern("{" ".join(map(str, group))}")' for group in (pieces[:count], pieces[-count:]))
    try:
        heuristic = expressions.parse("heuristic", BuiltIn(f"disjoint({', '.join(patterns)})")).resolve(domain)
        for seen in heuristics.observe(space, heuristic):
            fault = seen.counterexample and f"{heuristic} fails the test {seen.test!r} {seen.counterexample}"
            yield Observation("abstraction", fault, seen.distance)
    except Misfit as misfit:
        yield Observation("abstraction", str(misfit))
    except PluginError:
        raise
    except InputError as refusal:
        yield Observation("abstraction", f"not tested: {refusal}", promised=False)
