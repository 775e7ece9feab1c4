"""Pattern databases for any domain. Most tables here are so small that they are built without compiling."""

import itertools

import attrs
import numpy as np
import pytest

import hsearch
from built_ins import every
from hsearch import ByPlaces, ByValues, InputError, Packing, Piece, Problem, Rules
from hsearch.config import expressions
from hsearch.jit import cache, compile_kernel
from hsearch.jit.memo import frozen_plugins
from hsearch.jit.modes import interpreting_if
from hsearch.tools.checking import heuristics, spaces
from hsearch_domains.hanoi import Hanoi
from hsearch_domains.tiles import Tiles
from hsearch_heuristics import Disjoint, Pattern
from hsearch_heuristics.generic.patterns import building
from hsearch_heuristics.generic.patterns.ranks import Arrangements, mixed_radix


@attrs.frozen
class Ring(hsearch.Domain):
    """Turn it, or swap its first two. Without the turn back, the moves are one-way."""

    goal: tuple = (0, 1, 2, 3)
    two_way: bool = True
    prices: tuple = (1.0, 1.0, 1.0)

    @property
    def packing(self):
        return Packing(len(self.goal), max(self.goal) + 1)

    @property
    def move_names(self):
        return ("left", "swap", "right")[: 2 + self.two_way]

    def data(self):
        return np.array(self.prices)

    def rules(self):
        (get, put), size = self.packing.accessors(), len(self.goal)

        def apply(data, key, move):
            if move == 1:
                return put(put(key, 0, get(key, 1)), 1, get(key, 0))
            turned = key
            for place in range(size):
                turned = put(turned, place, get(key, (place + 1 - move) % size))
            return turned

        rules = Rules(apply=apply, cost=lambda data, key, move: data[move])
        return attrs.evolve(rules, reverse=lambda data, key, move: 2 - move) if self.two_way else rules

    def small_problems(self):
        return [Problem(self, self.goal, self.goal)]


@attrs.frozen
class Lights(hsearch.Domain):
    """A move switches a light and the next, and only the first three can be pressed."""

    moved: int = 2
    packing = Packing(4, 2)
    move_names = "abcd"

    def rules(self):
        get, put = self.packing.accessors()

        def apply(data, key, move):
            return put(put(key, move, 1 - get(key, move)), move + 1, 1 - get(key, move + 1))

        return Rules(apply=apply, reverse=lambda data, key, move: move, moves=lambda data, key: 3)

    def abstraction(self):
        return ByPlaces(moved=self.moved)

    def small_problems(self):
        return [Problem(self, (0,) * 4, (0,) * 4)]


def compared(problem, heuristic):
    """Checks that the heuristic is consistent. Returns its values near the goal, and the true distances there."""
    with frozen_plugins(), interpreting_if(True):
        space, resolved = spaces.ExplicitSpace(problem), heuristic.resolve(problem.domain)
        assert resolved.consistent
        assert [seen for seen in heuristics.observe(space, resolved) if seen.counterexample] == []
    states = range(len(space.keys))
    values = np.array([hsearch.evaluate(space.problem_at(state), resolved, interpret=True) for state in states])
    assert (values <= space.distances + 1e-12).all()
    return values, space.distances


@pytest.fixture(autouse=True)
def small_spaces(monkeypatch):
    monkeypatch.setattr(spaces, "MAX_STATES", 64)
    monkeypatch.setattr(spaces, "MAX_EDGES", 500)


def some_pieces(problem):
    how = problem.domain.abstraction()
    if isinstance(how, ByPlaces):
        return range(problem.domain.packing.length)
    return sorted({*how.pieces} - {*how.always})


@pytest.mark.parametrize("name", [*every("domain"), *(f"tiles(cost={cost})" for cost in ("heavy", "inverse", "sqrt"))])
def test_no_domain_is_overestimated(name):
    domain = expressions.parse("domain", name)
    if not domain.states_abstraction:
        pytest.skip("it has no patterns")
    problem = domain.small_problems()[0]
    first, second, *_, last = some_pieces(problem)
    pair = [first, last][: 2 if len(problem.domain.move_names) < 9 else 1]
    for heuristic in (Pattern(pair), Disjoint(Pattern([second]), Pattern(pair))):
        assert compared(problem, heuristic)[0].max() > 0


@pytest.mark.parametrize(
    "domain",
    [Ring(), Ring(prices=(0.1, 7 / 3, 0.1)), Ring(prices=(300, 0, 300)), Ring(two_way=False, prices=(1, 2.5))],
    ids=["plain", "real costs", "dear and free", "one-way"],
)
def test_a_pattern_of_everything_is_exact_and_needs_no_method(domain):
    problem = domain.small_problems()[0]
    values, distances = compared(problem, Pattern("0 1 2 3"))
    assert values == pytest.approx(distances, abs=1e-4)
    assert compared(problem, Disjoint(Pattern("0 1"), Pattern("1 2 3")))[0].max() > 0


def test_repeated_pieces_are_hashed():
    values, distances = compared(Ring((0, 0, 1, 1, 2)).small_problems()[0], Pattern("0 1"))
    assert len(values) == 30 and (values == distances).all()
    with pytest.raises(InputError, match="have a reverse"):
        compared(Ring((0, 0, 1), two_way=False).small_problems()[0], Pattern("0"))


def test_a_move_of_several_places_is_split():
    problem = Lights().small_problems()[0]
    values, distances = compared(problem, Disjoint(Pattern("0 1"), Pattern("2 3")))
    assert (values == distances).all()
    assert hsearch.evaluate(attrs.evolve(problem, start=(0, 1, 1, 0)), Disjoint(Pattern("0 1")), interpret=True) == 0.5


def test_distances_outgrow_a_byte():
    assert hsearch.evaluate("A" * 9, Pattern(range(9)), domain="hanoi", interpret=True) == 511


def test_threads_fill_a_table_as_a_plain_search_does(monkeypatch, tmp_path):
    """The build is split into many small jobs, so that it runs both its push phase and its pull phase."""
    monkeypatch.setattr(building, "_JOB", 1)
    monkeypatch.setattr(spaces, "MAX_STATES", 10**4)
    monkeypatch.setattr(spaces, "MAX_EDGES", 10**5)

    class Unpriced(Ring):
        def rules(self):
            priced = super().rules()
            return Rules(apply=priced.apply, reverse=priced.reverse)

    cache.clear("tables", "pattern-Unpriced")
    problem = Unpriced(tuple(range(7))).small_problems()[0]
    with interpreting_if(True):
        distances = spaces.ExplicitSpace(problem).distances
        _, lookup = Pattern(range(7)).data(problem.domain, problem.goal)
    assert sorted(lookup.narrow) == sorted(distances) and len(distances) == 5040


def test_ranks_are_dense():
    packing = Packing(5, 6)
    pieces = [Piece((0, 1, 2), (0, 1, 4)), Piece((0, 1), (2, 3)), Piece((3, 4, 5), (0, 1, 4))]
    turned = Arrangements(packing, pieces)
    assert turned.size == 3 * 3 * 2 * 2 * 2 * 3
    background = packing.pack([0] * 5)
    data = turned.data(background)
    with interpreting_if(True):
        unrank, radix = compile_kernel(turned.ranking().unrank), mixed_radix(packing, [1, 4])
        keys = [compile_kernel(radix.unrank)((), index) for index in range(36)]
        assert [compile_kernel(radix.rank)((), key) for key in keys] == list(range(36))
        data = data._replace(background=Packing(5, 8).pack([7] * 5))
        keys = [unrank(data, index) for index in range(turned.size)]
        assert list(map(compile_kernel(turned.ranking().rank), itertools.repeat(data), keys)) == list(
            range(turned.size)
        )


def test_a_backward_search_gets_tables_toward_the_start():
    options = {"domain": "hanoi(pegs=4)", "interpret": True}
    result = hsearch.solve("BACA", search="baestar", heuristic='disjoint(pattern("2 3"), pattern("0 1"))', **options)
    assert result.optimal and result.length == hsearch.solve("BACA", search="bfs", **options).length


def test_only_what_is_stated_or_proved_is_claimed():
    class Picky(Ring):
        def rules(self):
            get = self.packing.accessors()[0]
            return attrs.evolve(super().rules(), legal=lambda data, key, move: get(key, 0) != 99)

    class Dearer(Tiles):
        def rules(self):
            return attrs.evolve(super().rules(), cost=lambda data, state, move: 2)

    pair = Pattern("1"), Pattern("2")
    assert Disjoint(*pair).resolve(Ring()).admissible and not (pair[0] + pair[1]).resolve(Ring()).admissible
    for domain in (Picky(), Dearer(size="2x3")):
        assert not Disjoint(*pair).resolve(domain).admissible and not pair[0].resolve(domain).admissible


def test_a_wrong_abstraction_is_refused_and_is_a_fault():
    class Blind(Tiles):
        def abstraction(self):
            return ByValues()

    class Careless(Tiles):
        def abstraction(self):
            return ByValues(always=[0], pieces=range(5, -1, -1))

    class Blocked(Hanoi):
        def abstraction(self):
            return ByPlaces(moved=1)

    for domain, cause in [
        (Blind(size="2x3"), "the move"),
        (Careless(size="2x3", cost="heavy"), "costs less"),
        (Blocked(size=4), "cannot do to the abstract state"),
        (Lights(moved=1), "more places"),
    ]:
        problem = domain.small_problems()[0]
        with pytest.raises(InputError, match=f"does not suit.*{cause}"):
            hsearch.evaluate(problem, 'pattern("1 2")', interpret=True)
        found = hsearch.check(problems=[problem], interpret=True)
        assert "abstraction" in "".join(found.faults), found
    assert "ok    abstraction" in str(hsearch.check(domain=Lights(), interpret=True))


def test_a_fault_far_from_the_goal_is_found():
    class Blocked(Hanoi):
        def abstraction(self):
            return ByPlaces(moved=1)

    with pytest.raises(InputError, match="does not suit"):
        hsearch.evaluate("A" * 12, 'pattern("7 8 9 10 11")', domain=Blocked(), interpret=True)


def test_a_goal_test_needs_a_smaller_domain_whose_test_agrees():
    class AnyHome(Hanoi):
        def rules(self):
            get, discs = self.packing.accessors()[0], self.discs
            return attrs.evolve(super().rules(), is_goal=lambda data, key, goal: get(key, discs - 1) == 2)

        def abstraction(self):
            return ByPlaces(smaller=lambda discs: type(self)(size=len(discs)), moved=1)

    class Unstated(AnyHome):
        abstraction = Hanoi.abstraction

    problem = AnyHome().parse("AAA")
    assert compared(problem, Pattern("1 2"))[0].max() == 2
    with pytest.raises(InputError, match="the goal is reached, but not"):
        compared(problem, Pattern("0 1"))
    with pytest.raises(InputError, match="needs one goal state"):
        compared(Unstated().parse("AAA"), Pattern("1 2"))


def test_a_table_is_stored_under_all_that_it_depends_on():
    def unbuilt(domain, goal=(0, 1, 2, 3)):
        with interpreting_if(True):
            return Pattern("0 1").unbuilt_bytes(domain, goal)

    class OtherRules(Ring):
        def rules(self):
            return attrs.evolve(super().rules(), cost=lambda data, key, move: 2 * data[move])

    OtherRules.__name__ = "Ring"
    cache.clear("tables", "pattern-Ring")
    assert unbuilt(Ring()) > 0
    hsearch.evaluate(Ring().small_problems()[0], 'pattern("0 1")', interpret=True)
    assert unbuilt(Ring()) == unbuilt(Ring(), (0, 1, 3, 2)) == 0
    assert unbuilt(Ring(), (1, 0, 2, 3)) and unbuilt(Ring(prices=(1.0, 2.0, 1.0))) and unbuilt(OtherRules())


def test_states_without_pieces_are_refused_at_once():
    for goal, cause in [((5,), "one number"), ((0, 2**40), "up to 65,536 values")]:
        with pytest.raises(InputError, match=cause):
            Pattern("0").resolve(Ring(goal))


def test_too_little_memory_is_said_before_the_build(monkeypatch):
    monkeypatch.setattr(cache, "available", lambda: 10**6)
    monkeypatch.setattr(building, "build", None)
    with pytest.raises(InputError, match="of memory"):
        hsearch.evaluate("A" * 12, Pattern(range(12)), domain="hanoi(pegs=4)", interpret=True)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ('pattern("")', "numbers of its pieces"),
        ('pattern("1 x")', "numbers of its pieces"),
        ('pattern("1 1")', "twice"),
        ('pattern("1 16")', "are 0 to 15"),
        ('pattern("1 2 3 4 5 6 7 8 9 10 11 12 13 14")', "fewer pieces"),
        ("disjoint()", "takes patterns"),
        ('disjoint(pattern("1"), md)', "takes patterns"),
        ('disjoint(patterns=pattern("1"))', "without names"),
    ],
)
def test_errors_name_the_cause(typed, cause):
    with pytest.raises(InputError, match=cause):
        hsearch.evaluate(" ".join(map(str, range(16))), typed, interpret=True)
