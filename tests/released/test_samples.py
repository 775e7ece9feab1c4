"""Programs, example plugins and configuration files of each release run unchanged.

data/RELEASE/manual has one file for each page of that release's manual, with its Python blocks joined in order.
data/RELEASE/examples has files from its examples folder. Never edit either.
"""

import sys
from pathlib import Path

import pytest
from hsearch.benchmark.experiment import Experiment

from support import HSEARCH, spawn

DATA = Path(__file__).parent / "data"
PROGRAMS = sorted(path.relative_to(DATA).as_posix() for path in DATA.glob("*/manual/*.py"))
# What the programs that assert nothing print, according to their comments.
PRINTED = {
    "2d0282d/manual/README.py": "solved 31 True\n",
    "009f9c6/manual/README.py": "[1, 2, 4, 5, 10, 11, 22, 44, 45, 2025, 2026]\nsolved 31 True\n",
    "009f9c6/manual/graphs.py": "450.0 ['Arad', 'Sibiu', 'Fagaras', 'Bucharest']\n",
    "009f9c6/manual/grid.py": "4.0 [(0, 0), (1, 0), (1, 1), (1, 2), (0, 2)]\n",
}


def test_a_configuration_file(cli):
    config = DATA / "2d0282d/examples/paper-config.toml"
    row = cli("solve", "--config", config, "--interpret", "--json", "1 2 3/4 5 6/0 7 8").row
    assert row["search"].startswith("bastar") and row["length"] == 2


@pytest.mark.parametrize(
    ("release", "plugin", "arguments", "length"),
    [
        ("2d0282d", "greedy", ["-s", "greedy", "1 2 3/4 5 6/7 0 8"], 1),
        ("2d0282d", "pancake", ["--domain", "pancake", "3 2 1 4 5 6 7"], 1),
        ("009f9c6", "burnt", ["--domain", "burnt", "-H", "breaks", "--optimal", "1b 2b"], 4),
        ("009f9c6", "climbing", ["-s", "climbing", "-H", "md", "1 2 3/0 5 6/4 7 8"], 3),
        ("009f9c6", "sokoban", ["--domain", "sokoban", "-H", "pushes", "######|#    #|# $  #|#@ #.#|######"], 3),
    ],
    ids=["greedy", "pancake", "burnt", "climbing", "sokoban"],
)
def test_an_example_plugin(release, plugin, arguments, length):
    file = DATA / release / f"examples/hsearch_{plugin}.py"
    outcome = spawn([*HSEARCH, "solve", "--plugin", file, "--interpret", "--json", *arguments])
    assert outcome.status == 0 and "failed to import" not in outcome.err, outcome.err
    assert outcome.row["length"] == length


def test_an_experiment_file():
    experiment = Experiment.read(DATA / "2d0282d/examples/experiment.toml")
    assert experiment.configurations and experiment.suites and all(experiment.suites.values())


def test_the_programs_are_found():
    assert PRINTED.keys() < set(PROGRAMS)


@pytest.mark.slow
@pytest.mark.parametrize("program", PROGRAMS)
def test_the_python_of_the_manual(program, tmp_path):
    outcome = spawn([sys.executable, DATA / program], cwd=tmp_path)
    assert outcome.status == 0, outcome.err
    if program in PRINTED:
        assert outcome.out == PRINTED[program]


def test_old_modules_are_attributes_of_their_packages():
    script = "import hsearch_heuristics as h; h.manhattan.Manhattan, h.pdb.PatternDatabase"
    assert spawn([sys.executable, "-c", script]).status == 0
