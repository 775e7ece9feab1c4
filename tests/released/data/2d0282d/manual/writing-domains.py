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


@hsearch.heuristic(consistent=True)
def astray(pegs, target):
    return (pegs != target).sum()


result = hsearch.solve("AAAAA", domain="hanoi", heuristic="astray")
assert (result.length, result.optimal) == (31, True)
hsearch.assert_sound(domain="hanoi", heuristic="astray")
