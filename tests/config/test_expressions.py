"""Expressions such as `md/3 + lc` and `astar(weight=2)` build plugins, or fail with the cause."""

import pytest

from hsearch import InputError, Max
from hsearch.config.expressions import parse
from hsearch_heuristics import LinearConflict, Manhattan, WalkingDistance


def test_text_and_objects_agree():
    assert parse("heuristic", "md/3 + wd + lc") == Manhattan() / 3 + WalkingDistance() + LinearConflict()
    assert parse("heuristic", " max(md+lc,wd) ") == Max(Manhattan() + LinearConflict(), WalkingDistance())
    assert parse("heuristic", "md/3") == 1 / 3 * Manhattan()


@pytest.mark.parametrize(
    ("kind", "typed", "full"),
    [
        ("heuristic", "md*1.5", "1.5*md"),
        ("heuristic", "2*(md + (lc + wd))/3", "2/3*(md + lc + wd)"),
        ("heuristic", "max(md, max(wd, 3*lc/3))", "max(md, wd, lc)"),
        ("search", "astar(3/2)", "astar(weight=1.5)"),
        ("search", "bastar(then=1e3)", "bastar(first=75000, then=1000)"),
    ],
)
def test_the_full_expression_builds_the_same_plugin(kind, typed, full):
    assert str(parse(kind, typed)) == full
    assert parse(kind, full) == parse(kind, typed)


@pytest.mark.parametrize(
    ("kind", "typed", "cause"),
    [
        ("heuristic", "mdd", "did you mean 'md'"),
        ("heuristic", "md +", "invalid syntax"),
        ("heuristic", "", "empty"),
        ("heuristic", "md/0", "division by zero"),
        ("heuristic", "-2*md", "negative"),
        ("heuristic", "md - lc", "not allowed"),
        ("heuristic", "md*wd", "no meaning"),
        ("heuristic", "md + 1", "no meaning"),
        ("heuristic", "3", "names no heuristic"),
        ("heuristic", "max()", "at least one"),
        ("heuristic", "max(md, 3)", "not a heuristic"),
        ("heuristic", "1e999*md", "finite"),
        ("heuristic", "1e30*md", "too large"),
        ("heuristic", "__import__('os').system('x')", "not allowed"),
        ("heuristic", "max(" * 40 + "md" + ")" * 40, "at most 32 deep"),
        ("heuristic", "md + " * 999 + "md", "at most 2000 characters"),
        ("search", "a_star", "did you mean 'astar'"),
        ("search", "astar(wieght=2)", "did you mean 'weight'"),
        ("search", "astar(weight='x')", "must be a number"),
        ("search", "astar(weight=-1)", "must be from 0"),
        ("search", "astar(1, 2)", "takes 1 option"),
        ("search", "bastar(first=1.5)", "whole number"),
        ("search", "bastar(first=true)", "whole number"),
        ("search", "bastar(5, first=5)", "twice"),
    ],
)
def test_errors_name_the_cause(kind, typed, cause):
    with pytest.raises(InputError, match=cause):
        parse(kind, typed)
