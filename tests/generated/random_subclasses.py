"""A drawn problem, and the subclasses that can alter the rules of any domain."""

import attrs

import hsearch
from exact_spaces import Space, exact
from random_heuristics import DEFAULT, Guide

ALTERATIONS = ("cost", "cost", "legal", "apply", "is_goal", "draw")


@attrs.frozen
class Instance:
    """One problem twice over, for the product and for the reference."""

    family: str
    about: str
    problem: object  # as `solve` takes it
    space: Space
    guide: Guide = DEFAULT
    two_way: bool = True  # the domain has `reverse` or `turned_around`
    goal_test: bool = False
    subclass: str | None = None  # the member by which a subclass alters the domain
    large: bool = False  # some costs are 10**15 or more
    compiled: bool = False

    @property
    def is_plain(self):
        return self.family in ("functions", "textbook")


def as_subclass(instance, members, space, about):
    """The instance in a subclass of its domain, which has these members and restates nothing."""
    base, problem = instance.problem.domain, instance.problem
    options = {field.alias: getattr(base, field.name) for field in attrs.fields(type(base)) if field.init}
    domain = type("Altered", (type(base),), {"__module__": __name__, **members})(**options)
    return attrs.evolve(
        instance,
        about=f"{instance.about}; in a subclass, {about}",
        problem=hsearch.Problem(domain, problem.start, problem.goal),
        space=space,
        subclass=", ".join(members),
    )


def alter(rng, instance, kinds=ALTERATIONS, by_move=True):
    """Replaces one kernel, for some of the moves and in the states whose first number is odd, even or either."""
    base, space, kind = type(instance.problem.domain), instance.space, rng.choice(kinds)
    if kind == "draw":  # which changes no rule, so every claim must stay
        drawn = as_subclass(instance, {"draw": lambda self, problem: ""}, space, "only the drawing differs")
        return attrs.evolve(drawn, subclass=None)
    names, parities = list(instance.problem.domain.move_names), rng.choice([(0,), (1,), (0, 1)])
    some = rng.sample(names, rng.randint(1, max(len(names) // 2, 1))) if by_move else names
    chosen, factor, goal = tuple(name in some for name in names), rng.choice([0, 0.25, 0.25, 4]), instance.problem.goal

    def rules(self):
        plain, (get, _) = base.rules(self), self.packing.accessors()

        def first(data, state):
            return get(plain.pack(data, state), 0)

        def is_altered(data, state, move):
            return chosen[move] and first(data, state) % 2 in parities

        def cost(data, state, move):
            return plain.cost(data, state, move) * (factor if is_altered(data, state, move) else 1.0)

        def legal(data, state, move):
            return plain.legal(data, state, move) and not is_altered(data, state, move)

        def apply(data, state, move):
            child = plain.apply(data, state, move)
            again = is_altered(data, state, move) and plain.legal(data, child, move)
            return plain.apply(data, child, move) if again else child

        def is_goal(data, state, goal):
            return first(data, state) == first(data, goal)

        return attrs.evolve(plain, **{kind: {"cost": cost, "legal": legal, "apply": apply, "is_goal": is_goal}[kind]})

    def steps(state):
        found = dict(space.steps(state))
        for move, (child, cost) in space.steps(state).items():
            if (move in some or not by_move) and state[0] % 2 in parities:
                if kind == "cost":
                    found[move] = child, cost * exact(factor)
                elif kind == "legal":
                    del found[move]
                elif move in (onward := space.steps(child)):
                    found[move] = onward[move][0], cost
        return found

    if kind == "is_goal":
        altered = attrs.evolve(space, is_goal=lambda state: state[0] == goal[0])
        about = "any state with the goal's first number is a goal"
    else:
        altered = attrs.evolve(space, steps=steps, whole=space.whole and not (kind == "cost" and factor % 1))
        change = {"cost": f"cost {factor} times as much", "legal": "are barred", "apply": "are made twice"}[kind]
        about = f"{some if by_move else 'all moves'} {change} where the first number modulo 2 is in {parities}"
    result = as_subclass(instance, {"rules": rules}, altered, about)
    return attrs.evolve(result, subclass=kind, goal_test=instance.goal_test or kind == "is_goal")
