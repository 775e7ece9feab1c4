"""The time and memory that building pattern databases takes, each from an empty cache."""

import shutil

import pytest

from processes import peak_megabytes, run


def test_hanoi_with_four_pegs_and_16_discs(in_yardsticks, tmp_path):
    time, process = in_yardsticks(
        lambda: run("solve", "A" * 16, "--domain", "hanoi(pegs=4)", "--optimal", cache=tmp_path), rounds=1, warm_up=0
    )
    assert "161 moves, proven optimal" in process.stdout and time <= 20


@pytest.mark.parametrize(
    ("domain", "pieces"),
    [("cube", range(12, 19)), ("hanoi(pegs=4, size=13)", range(13)), ("tiles(cost=sqrt)", range(1, 6))],
    ids=["corners", "13 discs", "5 weighted tiles"],
)
def test_building_a_pattern(in_yardsticks, note, tmp_path, domain, pieces):
    command = "cache", "build", "--domain", domain, "-H", f'pattern("{" ".join(map(str, pieces))}")'
    _, (peak, _) = in_yardsticks(lambda: peak_megabytes(*command, cache=tmp_path), rounds=1, warm_up=0)
    note("process in MB", peak)
    assert list(tmp_path.glob("tables/pattern-*.bin"))
    shutil.rmtree(tmp_path)
