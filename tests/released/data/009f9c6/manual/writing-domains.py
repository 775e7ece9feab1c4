import hsearch


class Jugs(hsearch.Domain):
    packing = hsearch.Packing(length=2, values=6)
    move_names = ("fill-3", "fill-5", "empty-3", "empty-5", "pour-3", "pour-5")

    def rules(self):
        get, put = self.packing.accessors()
        sizes = (3, 5)

        def apply(data, state, move):
            jug, other = move % 2, 1 - move % 2
            if move < 4:
                return put(state, jug, sizes[jug] if move < 2 else 0)
            poured = min(get(state, jug), sizes[other] - get(state, other))
            return put(put(state, jug, get(state, jug) - poured), other, get(state, other) + poured)

        def is_goal(data, state, goal):
            return get(state, 1) == 4

        return hsearch.Rules(apply=apply, is_goal=is_goal)


result = hsearch.solve(hsearch.Problem(Jugs(), (0, 0)), interpret=True)
assert (result.length, result.states[-1]) == (6, (3, 4))

import attrs

import hsearch

MOVES = ["AB", "AC", "BC", "CB", "CA", "BA"]  # the reverse of a move is as far from the other end
PEGS = tuple(tuple("ABC".index(peg) for peg in move) for move in MOVES)


@attrs.frozen
class Hanoi(hsearch.Domain):
    """The Towers of Hanoi. An instance lists each disc's peg, smallest first; the goal has all on C."""

    name = "hanoi"
    move_names = MOVES
    size: int = 5

    @property
    def packing(self):
        return hsearch.Packing(length=self.size, values=3)

    def rules(self):
        get, put = self.packing.accessors()
        discs = self.size

        def top(state, peg):
            for disc in range(discs):
                if get(state, disc) == peg:
                    return disc
            return discs

        def legal(data, state, move):
            return top(state, PEGS[move][0]) < top(state, PEGS[move][1])

        def apply(data, state, move):
            return put(state, top(state, PEGS[move][0]), PEGS[move][1])

        def reverse(data, state, move):
            return 5 - move

        return hsearch.Rules(apply=apply, legal=legal, reverse=reverse)

    def parse(self, text):
        if not text or set(text) - set("ABC"):
            raise hsearch.InputError("an instance is the letters A, B and C")
        return hsearch.Problem(Hanoi(len(text)), ["ABC".index(peg) for peg in text], [2] * len(text))

    def write(self, problem):
        return "".join("ABC"[peg] for peg in problem.start)

    def small_problems(self):
        return [self.parse("AAAAA")]

    def abstraction(self):  # for patterns; see below
        return hsearch.ByPlaces(smaller=lambda discs: Hanoi(len(discs)), moved=1)


@hsearch.heuristic(consistent=True)
def astray(pegs, target):
    return (pegs != target).sum()


result = hsearch.solve("AAAAA", domain="hanoi", heuristic="astray")
assert (result.length, result.optimal) == (31, True)
hsearch.assert_sound(domain="hanoi", heuristic="astray")

tables = 'disjoint(pattern("2 3 4"), pattern("0 1"))'
assert hsearch.evaluate("AAAAA", tables, domain="hanoi", interpret=True) == 7 + 3
assert hsearch.solve("AAAAA", domain="hanoi", heuristic=tables, interpret=True).optimal

import attrs

import hsearch
from hsearch_domains.tiles import Tiles


class Heavy(Tiles):
    def rules(self):
        plain, tile_at = super().rules(), self.tile_reader()

        def cost(data, state, move):
            return tile_at(plain.apply(data, state, move), state[1])

        return attrs.evolve(plain, cost=cost)


assert hsearch.solve("4 1 3/0 2 5", domain=Heavy(), optimal=True).cost == 12
