"""Small random instances of the built-in domains, and of subclasses that alter them."""

import math
from itertools import islice, product

import attrs
import networkx as nx
import numpy as np

import exact_spaces
import hsearch
import random_graphs
import random_heuristics
import stickers
from exact_spaces import Space, are_whole
from hsearch_domains.cube import Cube
from hsearch_domains.graph import Graph
from hsearch_domains.grid import Grid
from hsearch_domains.hanoi import Hanoi
from hsearch_domains.pancake import Pancake
from hsearch_domains.permutation import Permutation
from hsearch_domains.permutation.moves import Moves
from hsearch_domains.tiles import Tiles
from hsearch_domains.topspin import TopSpin
from random_heuristics import ADMISSIBLE, CONSISTENT, DEFAULT, NO_CLAIM, Guide, named
from random_subclasses import Instance, alter, as_subclass
from surveys import InRuns

_SUBCLASSES = 0.35  # of the instances
_TILE_COSTS = {"unit": lambda tile: 1, "heavy": lambda tile: tile, "inverse": lambda tile: 1 / tile, "sqrt": math.sqrt}


def _instance(family, domain, steps, start, goal, whole=True, about=None, **facts):
    about = f"{about or repr(domain)}, from {start} to {goal}"
    space = Space(steps, tuple(start), tuple(goal).__eq__, whole)
    return Instance(family, about, hsearch.Problem(domain, start, goal), space, **facts)


def _near(rng, steps, state, most):
    """One of so many states that are nearest to this one."""
    return rng.choice([other for other, _ in islice(exact_spaces.dijkstra(steps, [state]), most)][1:] or [state])


def _patterns(rng, pieces, most):
    """`pattern`, and its combinations, with at most so many pieces in each."""
    most = min(most, len(pieces))
    one, other = (" ".join(map(str, rng.sample(pieces, size))) for size in (most, rng.randint(1, most)))
    both = f'pattern("{one}"), pattern("{other}")'
    return named(CONSISTENT, *[f'pattern("{one}")'] * 2, f"max({both})", f"disjoint({both})")


def _guided(rng, instance, guides):
    return attrs.evolve(instance, guide=rng.choice([DEFAULT, *guides]))


def tiles(rng, _):
    """A board of more than nine cells is there for the tables that `optimal=True` moves up to."""
    rows, columns = rng.choice([(2, 2), (2, 2), (2, 3), (2, 3), (2, 3), (3, 2), (2, 5)])
    cells, cost = rows * columns, rng.choice(["unit", "unit", *_TILE_COSTS])
    weights = [0, *map(_TILE_COSTS[cost], range(1, cells))]
    goal = (*range(1, cells), 0) if cells > 6 or rng.random() < 0.6 else tuple(rng.sample(range(cells), cells))
    start = _near(rng, exact_spaces.tiles(rows, columns, [1] * cells), goal, 60)
    if cells == 4 or (cells == 6 and rng.random() < 0.1):  # half of these cannot reach the goal
        start = tuple(rng.sample(goal, cells))
    domain, steps = Tiles(f"{rows}x{columns}", cost=cost), exact_spaces.tiles(rows, columns, weights)
    instance = _instance("tiles", domain, steps, start, goal, are_whole(weights))
    if cells > 6:
        return instance
    if rng.random() < _SUBCLASSES:
        instance = _altered_tiles(rng, instance, rows, columns, cost)
    guides = [
        *named(CONSISTENT, "md", "md + lc", "misplaced"),
        *named(ADMISSIBLE, "korf_taylor", "lc", "max(md + lc, misplaced)"),
        *named(ADMISSIBLE if cost == "unit" else NO_CLAIM, "wd", 'pdb("1 2/3")'),
        *[
            Guide(InRuns(run), ADMISSIBLE if cost == "unit" else NO_CLAIM, f"wd in runs of {run}")
            for run in [rng.randint(1, 2)]
        ],
        *named(NO_CLAIM, rng.choice(["hh", "spread + tangle", "2*md", "md + md"])),
        *rng.sample(_patterns(rng, range(1, cells), 2 if cells == 4 else 1), 2),
        *random_heuristics.tile_subclasses(),
    ]
    return _guided(rng, instance, guides)


def tile_variants(rng, _):
    """Any mix of repeated labels, several blanks, `?` in the goal, multi-tile moves, costs and an order of moves."""
    rows, columns = rng.choice([(2, 2), (2, 3), (2, 3), (3, 2)])
    cells, blanks, metric = rows * columns, rng.choice([1, 1, 1, 2, 3]), rng.choice(["single", "multi"])
    labels = rng.choices([1, 2, 7], k=cells - blanks) if rng.random() < 0.4 else range(1, cells - blanks + 1)
    start, goal = (rng.sample([*labels, *[0] * blanks], cells) for _ in range(2))
    free = rng.sample(range(cells), rng.choice([0, 0, 0, 2, 2, cells - 2]))
    written = " ".join("?" if cell in free else str(tile) for cell, tile in enumerate(goal))
    cost = rng.choice(["unit", "unit", *_TILE_COSTS]) if metric == "single" else "unit"
    domain = Tiles(f"{rows}x{columns}", written, cost=cost, metric=metric, order="".join(rng.sample("UDLR", 4)))
    problem = domain.parse(" ".join(map(str, start)))
    is_plain = isinstance(problem.domain, Tiles)
    weigh = (lambda tile: problem.domain.weight_by_tile[tile]) if is_plain else _TILE_COSTS[cost]
    steps = exact_spaces.slides(rows, columns, 3 if metric == "multi" else 1, weigh)

    def is_goal(board):
        return all(cell in free or tile == goal[cell] for cell, tile in enumerate(board))

    space = Space(steps, tuple(start), is_goal, cost in ("unit", "heavy"))
    instance = Instance("tile variants", f"{domain!r}, from {start}", problem, space, goal_test=bool(free))
    guides = [*named(CONSISTENT, "md", "md", "misplaced"), *named(NO_CLAIM, "spread", "3*md")]
    if len({*labels}) == cells - 1 or not free:
        guides += rng.sample(_patterns(rng, sorted({*labels}), 1), 1)
    if metric == "multi" and not free and sorted(goal) == list(range(cells)):
        guides += [*named(ADMISSIBLE, "wd", "wd", "wd"), *named(NO_CLAIM, "stm(md + lc)", "stm(hh)")]
    return _guided(rng, instance, guides)


def _altered_tiles(rng, instance, rows, columns, cost):
    if cost != "unit" and rng.random() < 0.5:
        weights = (0, *rng.choices([0.125, 0.125, 0.5, 1.0, 3.0], k=rows * columns - 1))
        space = attrs.evolve(instance.space, steps=exact_spaces.tiles(rows, columns, weights), whole=False)
        return as_subclass(instance, {"weight_by_tile": property(lambda _: weights)}, space, f"tiles weigh {weights}")
    if cost != "unit" or rng.random() < 0.75:
        return alter(rng, instance)

    def rules(self):
        plain, (get, put) = Tiles.rules(self), self.packing.accessors()

        def legal(data, state, move):
            return move in (1, 2) or plain.legal(data, state, move)

        def apply(data, state, move):
            if plain.legal(data, state, move):
                return plain.apply(data, state, move)
            key, blank = state
            cell = blank + columns - 1 if move == 1 else blank - columns + 1
            return put(put(key, blank, get(key, cell)), cell, 0), cell

        return attrs.evolve(plain, legal=legal, apply=apply)

    space = attrs.evolve(instance.space, steps=exact_spaces.tiles(rows, columns, [1] * rows * columns, wraps=True))
    return as_subclass(instance, {"rules": rules}, space, "the rows wrap around")


def grid(rng, _, usual=False):
    """A `usual` grid has walls and no costs, 8 neighbours, and corners that cannot be cut."""
    rows, columns, is_priced = rng.randint(2, 6), rng.randint(3, 5), rng.random() < 0.5
    neighbours, corners = rng.choice([4, 8] if is_priced else [4, 8, 8]), rng.choice(["avoid"] * 4 + ["touch", "cut"])
    if usual:
        is_priced, neighbours, corners = False, 8, "avoid"
    cells, prices = list(product(range(rows), range(columns))), rng.choice(random_graphs.SMALL_COSTS[1:])
    start, goal = max((rng.sample(cells, 2) for _ in range(3)), key=lambda ends: math.dist(*ends))
    walls = rng.choice([0, 0.2, 0.35])
    free = [cell for cell in cells if cell in (start, goal) or rng.random() >= walls]
    costs = {cell: rng.choice(prices) if is_priced else 1 for cell in free}
    array = np.array([costs.get(cell, math.inf) for cell in cells]).reshape(rows, columns)
    domain = Grid(neighbours, corners=corners, **({"costs": array} if is_priced else {"walls": np.isinf(array)}))
    about = f"{domain!r}, with the {'costs' if is_priced else 'walls'} {array.tolist()}"
    steps, whole = exact_spaces.grid(costs, neighbours, corners), neighbours == 4 and are_whole(costs.values())
    instance = _instance("grid", domain, steps, start, goal, whole, about)
    if rng.random() < _SUBCLASSES:
        if is_priced and rng.random() < 0.5:
            lane, price = rng.randrange(columns), rng.choice([0, 0, 0.1, 30])

            def data(self):
                exits, framed, forward = Grid.data(self)
                framed = framed.copy()
                framed[lane + 1] = price
                return exits, framed, forward

            repriced = {cell: price if cell[1] == lane else cost for cell, cost in costs.items()}
            space = attrs.evolve(instance.space, steps=exact_spaces.grid(repriced, neighbours, corners), whole=False)
            instance = as_subclass(instance, {"data": data}, space, f"column {lane} costs {price}")
        else:
            instance = alter(rng, instance)
    if neighbours == 4 and rng.random() < 0.5:
        return attrs.evolve(instance, guide=random_heuristics.draw(rng, instance.space, cells, instance.goal_test))
    return _guided(rng, instance, [*named(CONSISTENT, "octile", "octile", "zero"), *named(NO_CLAIM, "3*octile")])


def graph(rng, _):
    vertices, costs, network = rng.randint(3, 10), random_graphs.draw_costs(rng), rng.choice([nx.Graph, nx.DiGraph])()
    network.add_nodes_from((vertex, {"pos": (rng.randint(0, 3), rng.randint(0, 3))}) for vertex in range(vertices))
    drawn = random_graphs.draw_edges(rng, vertices, random_graphs.ONE_WAY, costs)
    network.add_weighted_edges_from((tail, head, cost) for tail, _, head, cost in drawn)
    edges = [(tail, head, head, cost) for tail, head, cost in network.to_directed().edges(data="weight")]
    start, goal = random_graphs.draw_ends(rng, vertices, edges, several=False)
    about = f"a {type(network).__name__} of {list(network.edges(data='weight'))} at {dict(network.nodes(data='pos'))}"
    steps, large = exact_spaces.graph(edges), max(costs) >= 10**15
    instance = _instance("graph", Graph(network), steps, (start,), goal, are_whole(costs), about, large=large)
    if rng.random() < _SUBCLASSES:
        if rng.random() < 0.3:

            def data(self):
                firsts, heads, weights, backs = Graph.data(self)
                return firsts, heads, weights / 4, backs

            space = random_graphs.space_of([(*edge, cost / 4) for *edge, cost in edges], start, goal)
            instance = as_subclass(instance, {"data": data}, space, "edges cost a quarter as much")
        else:
            instance = alter(rng, instance, ["cost", "cost", "legal", "is_goal", "draw"], by_move=False)
    if rng.random() < 0.4:
        states = [(vertex,) for vertex in range(vertices)]
        return attrs.evolve(instance, guide=random_heuristics.draw(rng, instance.space, states, instance.goal_test))
    return _guided(rng, instance, named(CONSISTENT, "euclid", "landmarks(k=2)", "landmarks", "zero"))


def _draw_moves(rng, places):
    return {name: rng.sample(range(places), places) for name in "abc"[: rng.randint(2, 3)]}


def _shuffled(rng, family, domain, moves, goal, guides, about=None):
    """An instance of a puzzle whose moves permute places."""
    start = rng.sample(goal, len(goal))
    instance = _instance(family, domain, exact_spaces.shuffles(moves), start, goal, about=about)
    if rng.random() < _SUBCLASSES:
        if family != "pancake" and rng.random() < 0.4:  # whose kernels do not read `moves`
            others = moves | {rng.choice([*moves, "extra"]): rng.sample(range(len(goal)), len(goal))}
            space = attrs.evolve(instance.space, steps=exact_spaces.shuffles(others))
            members = {"moves": property(lambda _: Moves.of(others))}
            instance = as_subclass(instance, members, space, f"the moves are {others}")
        else:
            instance = alter(rng, instance)
    return _guided(rng, instance, guides)


def permutation(rng, folder):
    """Its moves go one way, unless they happen to undo each other."""
    places = rng.choice([4, 4, 4, 5])
    goal, moves = list(range(places)), _draw_moves(rng, places)
    if rng.random() < 0.03:  # a table of repeated pieces is hashed, and its builder is compiled
        goal = sorted([0, 2, *rng.choices(range(3), k=places - 2)])
    lines = [f"goal = {goal}", "inverses = false", "[moves]", *(f"{name} = {move}" for name, move in moves.items())]
    (file := folder / "puzzle.toml").write_text("\n".join(lines))
    guides = _patterns(rng, sorted(set(goal)), 3)
    return _shuffled(rng, "permutation", Permutation(file), moves, goal, guides, f"a Permutation with moves {moves}")


def pancake(rng, _):
    size = rng.randint(3, 5)
    flips = {str(top): [*reversed(range(top)), *range(top, size)] for top in range(2, size + 1)}
    guides = [*named(CONSISTENT, "gap", "gap", "gap"), *_patterns(rng, range(1, size + 1), 2)]
    return _shuffled(rng, "pancake", Pancake(size), flips, range(1, size + 1), guides)


def topspin(rng, _):
    size = rng.randint(4, 5)
    ring, turn = list(range(size)), rng.randint(2, 4)
    moves = {"left": [*ring[1:], 0], "right": [size - 1, *ring[:-1]], "turn": [*reversed(ring[:turn]), *ring[turn:]]}
    goal = range(1, size + 1)
    return _shuffled(rng, "topspin", TopSpin(size, turn), moves, goal, _patterns(rng, goal, 2))


def hanoi(rng, _):
    pegs, discs = rng.choice([(3, 1), (3, 2), (3, 3), (3, 3), (4, 2), (4, 2), (4, 3)])
    start, goal = (
        [rng.randrange(pegs)] * discs if rng.random() < 0.6 else rng.choices(range(pegs), k=discs) for _ in range(2)
    )
    instance = _instance("hanoi", Hanoi(pegs, discs), exact_spaces.hanoi(pegs), start, goal)
    if rng.random() < _SUBCLASSES:
        instance = alter(rng, instance)
    return _guided(rng, instance, _patterns(rng, range(discs), 2) if discs > 1 else [])


def cube(rng, _):
    """A few turns from solved. In the subclass, some half turns are one move in the quarter-turn metric."""
    size, metric = rng.choice([2, 3, 3]), rng.choice(["half", "quarter"])
    faces, domain = "URFDLB"[: 3 * (size - 1)], Cube(size, metric)
    is_altered = metric == "quarter" and rng.random() < 2 * _SUBCLASSES
    halves = rng.sample(faces, 2) if is_altered else faces * (metric == "half")
    turns = [*faces, *(face + "'" for face in faces), *(face + "2" for face in halves)]
    scramble = rng.choices(turns + turns[-2:] * 3, k=rng.randint(1, 3))
    seen = stickers.corners if size == 2 else str
    start, solved = tuple(stickers.turned(stickers.SOLVED, scramble)), seen(stickers.SOLVED)
    space = Space(exact_spaces.cube(turns), start, lambda state: seen("".join(state)) == solved)
    problem = next(hsearch.read(" ".join(scramble), domain=domain))
    instance = Instance("cube", f"{domain!r}, after {scramble}", problem, space)
    if is_altered:
        every = Cube(size, "half").moves
        moves = Moves.of({turn: every.permutations[every.names.index(turn)] for turn in turns})
        instance = as_subclass(instance, {"moves": property(lambda _: moves)}, space, f"the moves are {turns}")
    pattern = f'pattern("{rng.choice([0, 1] if size == 2 else [0, 12])}")'
    guides = named(CONSISTENT, pattern, *[f'rotated({pattern}, by="x, z")'] * (size == 3))
    return attrs.evolve(instance, guide=rng.choice(guides))  # the default tables take too long to build
