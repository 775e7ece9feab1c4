"""A plugin author's slip is named with its function and line, and never becomes an answer."""

import numpy as np
import pytest

import hsearch
from built_ins import both_ways
from hsearch.jit.intrinsics import at

PACKING = hsearch.Packing(2, 4)
get, put = PACKING.accessors()


def count_up(data, state, move):
    return put(state, move, (get(state, move) + 1) % 4)


def counters(**kernels):
    class Counters(hsearch.Domain):
        packing = PACKING
        move_names = ("a", "b")

        def data(self):
            return np.ones(3, np.int64)

        def rules(self):
            return hsearch.Rules(**{"apply": count_up} | kernels)

    return hsearch.Problem(Counters(), (0, 0), (3, 2))


def place(function, offset=0):
    return f"test_mistakes.py, line {function.__code__.co_firstlineno + offset}: "


def a_list(data, state, move):
    return [state[0]]


def too_long(data, state, move):
    return state[0], move


def a_number(data, state, move):
    return state[0] + 1


def forgetful(data, state, move):
    put(state, move, 1)


def half_forgetful(data, state, move):
    if move == 0:
        return 1


def long_key(data, state):
    return state[0], 0


@both_ways
@pytest.mark.parametrize(
    ("role", "kernel"),
    [
        *(("apply", kernel) for kernel in (a_list, too_long, a_number, forgetful)),
        *((role, half_forgetful) for role in ("legal", "cost", "reverse")),
        ("legal", forgetful),
        ("cost", forgetful),
        ("pack", long_key),
    ],
)
def test_a_kernel_that_returns_the_wrong_thing(role, kernel, interpret):
    with pytest.raises(hsearch.InputError) as caught:
        hsearch.solve(counters(**{role: kernel}), interpret=interpret)
    assert f"{place(kernel)}{kernel.__name__} (as {role}) must always return" in str(caught.value)


def test_rules_that_are_not_returned():
    problem = counters()
    type(problem.domain).rules = lambda self: None
    with pytest.raises(hsearch.InputError, match=r"line \d+: <lambda> must return hsearch.Rules"):
        hsearch.solve(problem)


def test_a_state_that_does_not_fit_its_packing():
    with pytest.raises(hsearch.InputError, match="is not 2 numbers from 0 to 3"):
        hsearch.solve(hsearch.Problem(counters().domain, (4, 0), (0, 1)))


def reads_past(data, state, move):
    return data[get(state, 0)]


def reads_far(data, state, move):
    return at(data, get(state, 0) << 40)


def overflows(data, state, move):
    return put(state, move, get(state, move) + 1)


def strays(data, state, move):
    return put(state, move + 1, 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("role", "kernel"), [("cost", reads_past), ("cost", reads_far), ("apply", overflows), ("apply", strays)]
)
def test_check_finds_what_is_out_of_bounds(role, kernel):
    (fault,) = hsearch.check(problems=[counters(**{role: kernel})]).faults
    assert f"{place(kernel, 1)}{kernel.__name__} raised IndexError" in fault


@pytest.mark.slow
def test_check_finds_it_in_a_heuristic_too():
    def start(table, state):
        return table[get(state, 1)]

    class Short(hsearch.Heuristic):
        def data(self, domain, target):
            return np.zeros(3, np.int64)

        def estimator(self, domain):
            return hsearch.Estimator(start)

    (fault,) = hsearch.check(problems=[counters()], heuristic=Short()).faults
    assert "at 3 2, " in fault and f"{place(start, 1)}start raised IndexError" in fault
