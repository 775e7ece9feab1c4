"""The built wheel works away from the checkout."""

import json
import sys
import tomllib
import zipfile
from importlib import metadata

from support import HARD_8, ROOT, spawn

SCRIPT = "import sys, hsearch.cli; print(hsearch.__file__, file=sys.stderr); hsearch.cli.main()"


def test_the_installed_entry_points_are_those_of_the_checkout():
    installed = metadata.distribution("hsearch").entry_points
    for group, listed in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"].items():
        assert {entry.name: entry.value for entry in installed.select(group=group)} == listed, "install hsearch again"


def test_the_wheel_solves_beside_a_users_own_modules(tmp_path):
    assert spawn([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT).status == 0
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        packages = {name.split("/")[0] for name in wheel.namelist() if "dist-info" not in name}
        assert packages == {"hsearch", "hsearch_domains", "hsearch_heuristics"}
        assert "hsearch_domains/tiles/suites/korf100.csv" in wheel.namelist()
        wheel.extractall(tmp_path / "site")
    for name in ("heuristics.py", "domains.py"):
        (tmp_path / name).write_text("raise RuntimeError('the user owns this name')")
    command = [sys.executable, "-c", SCRIPT, "solve", HARD_8, "--json"]
    outcome = spawn(command, cwd=tmp_path, env={"PYTHONPATH": str(tmp_path / "site")})
    assert str(tmp_path / "site") in outcome.err and json.loads(outcome.out)["length"] == 31
