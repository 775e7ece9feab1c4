"""Interpreted arithmetic against compiled, on the edges of each type and on random words."""

import random

import numpy as np
import pytest

from hsearch.jit import compile_kernel
from hsearch.jit.modes import interpreting_if
from support import slow_case

TYPES = ["int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64", "bool"]
OPERATORS = ["+", "-", "*", "&", "|", "^"]
# Compiled code leaves a shift beyond the word, and a float cast out of range, undefined.
OF_TWO = [f"a {operator} b" for operator in OPERATORS]
OF_TWO += ["a // (b >> 2 << 2 | 1)", "a % (b | 1)", "a << (b & 63)", "a >> (b & 63)", "(a + b) >> 1"]
OF_TWO += ["a * b % 1000", "a * b >> 7"]
COMPARISONS = ["a < b", "a == b", "a >= b", "min(a, b)", "max(a, b)"]
OF_ONE = ["-a", "~a", "abs(a)", "not a", "int(a) * 3", "a ** 3", "a + 1", "1 - a", "a * 0x9E3779B97F4A7C15"]
OF_ONE += ["a << 60", "a >> 3", "1 << (a & 63)", "a // 7", "a % -7", "a & -2", "a / 4 > 1.5"]
OF_ONE += [f"np.{name}(a)" for name in TYPES[:-1]] + ["np.uint8(a) + 200", "np.int32(a) * np.int32(a)"]
PAIRS = [(one, one) for one in TYPES] + [("int8", "uint16"), ("uint8", "int32"), ("int64", "uint32"), ("bool", "int8")]
PAIRS += [("uint64", "int32"), ("int64", "uint64"), ("uint8", "uint64"), ("uint16", "bool")]


def samples(name, seed, count=60):
    rng = random.Random(f"{name} {seed}")
    if name == "bool":
        return np.array(rng.choices([False, True], k=count))
    least, most = np.iinfo(name).min, np.iinfo(name).max
    edges = [least, least + 1, 0, 1, 2, most // 2 + 1, most - 1, most, max(least, -1)]
    return np.array([rng.choice([*edges, *(rng.randint(least, most) for _ in range(6))]) for _ in range(count)], name)


def kernel_from(lines):
    """Each line is run for every pair of `a` and `b`, and may set `out[row, at]`."""
    body = "".join(f"        {line.replace('row', str(row))}\n" for row, line in enumerate(lines))
    source = f"def run(left, right, out):\n    for at in range(len(left)):\n        a, b = left[at], right[at]\n{body}"
    exec(source, scope := {"np": np, "__name__": __name__})
    return scope["run"]


def assert_agree(lines, left, right, kind="int64"):
    function, outs = kernel_from(lines), []
    for interpret in (False, True):
        outs.append(np.zeros((len(lines), len(left)), kind))
        with interpreting_if(interpret):
            compile_kernel(function)(left, right, outs[-1])
    differences = {
        lines[row]: (left[at], right[at], *(out[row, at] for out in outs))
        for row, at in np.argwhere(outs[0] != outs[1])
    }
    assert not differences and outs[0].any()


@pytest.mark.parametrize(("one", "other"), [pair if pair == ("int64", "int64") else slow_case(*pair) for pair in PAIRS])
def test_operators(one, other):
    as_floats = np.result_type(one, other).kind == "f"  # compiled code compares these as floats, and Python does not
    expressions = OF_TWO + ([] if as_floats else COMPARISONS) + (OF_ONE if one == other else [])
    lines = [f"out[row, at] = {expression}" for expression in expressions]
    lines += [f"c = a; c {operator}= b; out[row, at] = c" for operator in "+*^"]
    assert_agree(lines, samples(one, 0), samples(other, 1))


@pytest.mark.slow
@pytest.mark.parametrize("kind", TYPES)
def test_stores_wrap_around_to_the_arrays_type(kind):
    lines = ["out[row, at] = a", "out[row, at] = a ^ b", "out[row, at] = 100; out[row, at] += b", "out[row, at] -= 1"]
    assert_agree(lines, samples("int64", 0), samples("uint8", 1), kind)


def test_signed_overflow_wraps_around_whatever_follows_it():
    lines = [f"out[row, at] = {expression}" for expression in ("a * a >> 7", "a + 1 > a", "(a * 6) // 3", "a - b < 0")]
    assert_agree(lines, samples("int64", 0), samples("int64", 1))
