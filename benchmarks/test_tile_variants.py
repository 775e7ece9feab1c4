"""Walking distance on large boards, and the multi-tile metric."""

import random
from statistics import mean

import attrs
import pytest

import hsearch
from outside import data_file
from processes import peak_megabytes


def test_building_a_5x5_table(in_yardsticks, note, tmp_path):
    command = "cache", "build", "--size", "5x5", "-H", "wd"
    time, (peak, _) = in_yardsticks(lambda: peak_megabytes(*command, cache=tmp_path), rounds=1, warm_up=0)
    note("process in MB", peak)
    note("on disk in MB", disk := sum(path.stat().st_size for path in tmp_path.glob("tables/*")) / 1e6)
    assert time <= 60 and peak <= 3000 and disk <= 500


def test_wd_lies_between_md_and_the_published_optimum(benchmark, note):
    problems = list(hsearch.read(data_file("korf_felner_24.csv")))
    pairs = benchmark.pedantic(lambda: [[hsearch.evaluate(one, name) for name in ("md", "wd")] for one in problems])
    note("mean md", mean(md for md, _ in pairs))
    note("mean wd", mean(wd for _, wd in pairs))
    assert len(pairs) == 50 and all(md <= wd <= one.optimal for (md, wd), one in zip(pairs, problems, strict=True))


@pytest.mark.parametrize("size", ["5x5", "6x6", "2x8", "10x10"])
def test_mean_wd(benchmark, note, size):
    problems = list(hsearch.generate(1000, size=size, seed=1))
    md, wd = benchmark.pedantic(
        lambda: [mean(hsearch.evaluate(one, name) for one in problems) for name in ("md", "wd")]
    )
    note("md", md)
    note("wd", wd)
    assert md < wd


def test_proving_25_multi_tile_moves(in_yardsticks, note):
    """Each board is 25 moves from the end of a longer optimal solution, so that is just its distance."""
    problems, rng = [], random.Random(1)
    while len(problems) < 10:
        far = hsearch.solve(
            next(hsearch.generate(size=4, metric="multi", walk=29, seed=rng.randrange(10**9))), optimal=True
        )
        problems += [attrs.evolve(far.problem, start=state) for state in far.states[-26:-25]]
    time, results = in_yardsticks(lambda: [hsearch.solve(problem, optimal=True) for problem in problems])
    note("Y for each", time / len(problems))
    note("mean generated", mean(one.generated for one in results))
    assert all(one.optimal and one.cost == 25 for one in results) and time / len(problems) <= 2
