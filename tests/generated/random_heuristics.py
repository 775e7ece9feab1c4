"""Random heuristics. Whatever one states is true of the class that states it, on the domain that it names."""

import math
from fractions import Fraction

import attrs
import numpy as np

import exact_spaces
import hsearch
from hsearch_heuristics import Manhattan

CONSISTENT, ADMISSIBLE, NO_CLAIM = "consistent", "admissible", None

_HIGHEST = 2**52  # a float holds every whole number up to twice this
_WILD_WHOLE = [(0, 1, 2, 5, 30), (-50, -1, 0, 2**40)]
_WILD_FLOATS = [(0, 0.5, 2.5, 30), (0, 3, math.inf), (math.inf,), (-50, -1, 0, 90), (-math.inf, 0, 1e300)]


@attrs.frozen
class Guide:
    """A heuristic, and what is known of it."""

    heuristic: object = attrs.field(repr=False)  # as `solve` takes it; None leaves the choice to the domain
    claim: str | None  # what the product must take it to be, unless the domain is a subclass
    about: str
    scale: int = 1
    subclass: str | None = None  # whose values it changes, and whose claim it inherits


DEFAULT = Guide(None, NO_CLAIM, "the default")


def named(claim, *expressions):
    return [Guide(expression, claim, expression) for expression in expressions]


@attrs.frozen(eq=False)
class Table(hsearch.Heuristic):
    """Given values, by target and state. A state is a vertex, or a row and a column."""

    values: np.ndarray = attrs.field(repr=False)
    claim: str | None
    columns: int = 0
    gain = 1

    @property
    def admissible(self):
        return self.claim is not NO_CLAIM

    @property
    def consistent(self):
        return self.claim == CONSISTENT

    def data(self, domain, target):
        return self.gain * self.values[target[0] * self.columns + target[-1]]

    def estimator(self, domain):
        (get, _), columns, last = domain.packing.accessors(), self.columns, domain.packing.length - 1

        def start(values, state):
            return values[get(state, 0) * columns + get(state, last)]

        return hsearch.Estimator(start, whole=self.values.dtype == np.int64)


class Added(hsearch.Max):
    @staticmethod
    def combine(left, right):
        return left + right


def tripled(base, member):
    """A subclass of a heuristic that has three times its values, by a change to one member."""

    def data(self, domain, target):
        return 3 * base.data(self, domain, target)

    def estimator(self, domain):
        kernels = base.estimator(self, domain)
        return attrs.evolve(kernels, value=lambda data, memo: 3 * kernels.value(data, memo))

    members = {"data": data, "estimator": estimator, "gain": 3}
    return type("Tripled", (base,), {"__module__": __name__, member: members[member]})


def tile_subclasses():
    return [
        Guide(Added(Manhattan(), Manhattan(), Manhattan()), NO_CLAIM, "Added(md, md, md)", subclass="Max"),
        Guide(tripled(Manhattan, "estimator")(), NO_CLAIM, "md, tripled in its estimator", subclass="Manhattan"),
    ]


def draw_values(rng, space, states, claim, whole, goal_test):
    """A row of estimates for each state as the target. With a goal test, the target makes no difference."""
    if claim is NO_CLAIM:
        choices = rng.choice(_WILD_WHOLE if whole else _WILD_FLOATS)
        return tuple(tuple(rng.choices(choices, k=len(states))) for _ in states)
    # Distances under lower costs are consistent, and so is the lesser of a distance and a constant.
    share, highest = rng.choice([1, 1, 1, Fraction(3, 4), Fraction(1, 3)]), rng.choice([_HIGHEST] * 5 + [4])

    def lowered(cost):
        return math.floor(share * cost) if whole or cost > 2**40 else share * cost

    def steps(state):
        return {move: (child, lowered(cost)) for move, (child, cost) in space.steps(state).items()}

    backward = exact_spaces.turned(steps, states)

    def row(goals):
        far = {state: min(cost, highest) for state, cost in exact_spaces.dijkstra(backward, goals)}
        dead_end = max(far.values(), default=0) if whole or rng.random() < 0.7 else math.inf
        values = [far.get(state, dead_end) for state in states]
        if claim == ADMISSIBLE:
            values = [rng.choice([0, min(value, highest) // 2, value, value]) for value in values]
        return tuple(values if whole else map(_float_at_most, values))

    if goal_test:
        return (row(filter(space.is_goal, states)),) * len(states)
    return tuple(row([target]) for target in states)


def _float_at_most(value):
    return float(value) if float(value) <= value else math.nextafter(float(value), 0)


def draw_claim(rng):
    return rng.choice([CONSISTENT, CONSISTENT, CONSISTENT, ADMISSIBLE, ADMISSIBLE, NO_CLAIM])


def draw_table(rng, space, states, goal_test, whole, kind=Table):
    """A table as an instance of a class. `states` lists them all, in the order of their numbers."""
    claim, columns = draw_claim(rng), states[-1][1] + 1 if len(states[0]) > 1 else 0
    values = np.array(draw_values(rng, space, states, claim, whole, goal_test), np.int64 if whole else np.float64)
    return Guide(kind(values, claim, columns), claim, f"{kind.__name__}({values.tolist()})")


def draw(rng, space, states, goal_test, kind=Table):
    """A table: as it is, as a function, in a combination, or altered by a subclass."""
    guide = draw_table(rng, space, states, goal_test, rng.random() < 0.4, kind)
    table, form = guide.heuristic, rng.choice(["class"] * 4 + ["function"] * 4 + ["weight", "max", "sum", "subclass"])
    if form == "function":
        return attrs.evolve(guide, heuristic=_as_function(table), about=f"a function with the values of {guide.about}")
    if form == "class" or guide.claim is NO_CLAIM:
        return guide
    if form == "weight":
        weight = rng.choice([Fraction(1, 2), Fraction(2, 3), Fraction(3, 2)])
        return Guide(
            table * weight, guide.claim if weight < 1 else NO_CLAIM, f"{weight} * {guide.about}", weight.denominator
        )
    if form == "max":
        other = draw_table(rng, space, states, goal_test, rng.random() < 0.4, kind)
        claim = min(guide.claim, other.claim, key=[NO_CLAIM, ADMISSIBLE, CONSISTENT].index)
        return Guide(hsearch.Max(table, other.heuristic), claim, f"Max({guide.about}, {other.about})")
    if form == "sum":
        return Guide(table + table, NO_CLAIM, f"the sum of two of {guide.about}")
    if (member := rng.choice(["combine", "data", "estimator", "gain"])) == "combine":
        return Guide(Added(table, table), NO_CLAIM, f"Added, of two of {guide.about}", subclass="Max")
    altered = tripled(kind, member)(*attrs.astuple(table, recurse=False))
    return Guide(altered, NO_CLAIM, f"{guide.about}, tripled in its {member}", subclass=f"Table ({member})")


def _as_function(table):
    values, columns = table.values, table.columns
    decorate = hsearch.heuristic(admissible=table.admissible, consistent=table.consistent, domain=table.domain)
    return decorate(lambda state, target: values[target[0] * columns + target[-1], state[0] * columns + state[-1]])
