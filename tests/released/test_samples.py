"""The example plugins and a stored file of 2d0282d, as they were."""

import sys
from pathlib import Path

import pytest
from hsearch.benchmark.experiment import Experiment

from support import HSEARCH, spawn

DATA = Path(__file__).parent / "data"


def test_a_configuration_file(cli):
    row = cli(
        "solve", "--config", DATA / "examples/paper-config.toml", "--interpret", "--json", "1 2 3/4 5 6/0 7 8"
    ).row
    assert row["search"].startswith("bastar") and row["length"] == 2


@pytest.mark.parametrize(
    ("plugin", "arguments"),
    [("greedy", ["-s", "greedy", "1 2 3/4 5 6/7 0 8"]), ("pancake", ["--domain", "pancake", "3 2 1 4 5 6 7"])],
)
def test_an_example_plugin(plugin, arguments):
    file = DATA / f"examples/hsearch_{plugin}.py"
    outcome = spawn([*HSEARCH, "solve", "--plugin", file, "--interpret", "--json", *arguments])
    assert outcome.status == 0 and outcome.row["length"] == 1, outcome.err


def test_an_experiment_file():
    experiment = Experiment.read(DATA / "examples/experiment.toml")
    assert experiment.configurations and all(experiment.suites.values())


@pytest.mark.parametrize("page", sorted(path.name for path in (DATA / "manual").glob("*.py")))
def test_the_python_of_the_manual(page, tmp_path):
    outcome = spawn([sys.executable, DATA / "manual" / page], cwd=tmp_path)
    assert outcome.status == 0, outcome.err


def test_old_modules_are_attributes_of_their_packages():
    script = "import hsearch_heuristics as h; h.manhattan.Manhattan, h.pdb.PatternDatabase"
    assert spawn([sys.executable, "-c", script]).status == 0
