"""Helpers that run the product as a user does."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from hsearch_domains.tiles import Tiles

ROOT = Path(__file__).parents[2]
HSEARCH = [sys.executable, "-m", "hsearch"]
# For `spawn`'s `env`, in a test of what compiled code does
COMPILING = {"PYTHONPATH": f"{ROOT / 'tests/helpers/compiling'}{os.pathsep}{os.environ.get('PYTHONPATH', '')}"}
HARD_8 = "8 6 7/2 5 4/3 0 1"  # 31 moves
FIGURE_1 = "1 4 2 3/13 6 7 8/5 10 11 0/9 14 15 12"  # 29 moves
ROSETTA = "15 14 1 6/9 11 4 12/0 10 7 3/13 8 5 2"  # 52 moves
EIGHTY = "0 12 9 13/15 11 10 14/3 7 2 5/4 8 6 1"  # 80 moves


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def row(self):
        (only,) = self.rows
        return only


def slow_case(*values, id=None):
    """Returns one case for `parametrize`, marked as slow."""
    return pytest.param(*values, id=id, marks=pytest.mark.slow)


def environment(cache=None, **more):
    return {**os.environ, **({"HSEARCH_CACHE_DIR": str(cache)} if cache else {}), **more}


def spawn(command, cache=None, env=None, timeout=600, **options):
    done = subprocess.run(
        [str(word) for word in command],
        capture_output=True,
        text=True,
        timeout=timeout,
        env=environment(cache, **(env or {})),
        **options,
    )
    return Outcome(done.returncode, done.stdout, done.stderr)


def published(suite):
    """Returns the rows of a bundled suite, read without the product's reader."""
    lines = Tiles().suites()[suite].read_text().splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))
