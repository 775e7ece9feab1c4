"""Jump point search against A*, and what a short query costs."""

import time

import hsearch
from outside import data_file


def test_jps_on_brc202d(benchmark, note):
    path = data_file("grid/brc202d.map.scen")

    def timed(problem, search):
        """The processor time of one call of `solve`, and the cost that it found."""
        began = time.process_time()
        cost = hsearch.solve(problem, search=search).cost
        return time.process_time() - began, cost

    def least_of_three(search):
        rounds = [[timed(problem, search) for problem in problems] for _ in range(3)]
        seconds, costs = zip(*map(min, *rounds), strict=True)
        return sum(seconds), costs

    problems = list(hsearch.read(path, domain="grid"))
    (plain, expected), (jumping, costs) = benchmark.pedantic(lambda: [least_of_three(one) for one in ("astar", "jps")])
    note("seconds of astar", plain)
    note("jps, times astar", jumping / plain)
    assert costs == expected
    assert jumping / plain <= 0.25


def test_short_queries_on_brc202d(in_yardsticks, note):
    problems = sorted(hsearch.read(data_file("grid/brc202d.map.scen"), domain="grid"), key=lambda one: one.optimal)
    shortest = problems[: len(problems) // 10]
    time, _ = in_yardsticks(lambda: [hsearch.solve(problem) for problem in shortest], rounds=41)
    note("milliseconds each, scaled to Y = 2.7 s", each := 2700 * time / len(shortest))
    assert each <= 0.15
