"""Finds the boards and maps that cannot be bundled, in the folder that HSEARCH_DATA names."""

import csv
import os
from pathlib import Path

import pytest


def data_file(name):
    if not (path := Path(os.environ.get("HSEARCH_DATA", "")) / name).exists():
        pytest.skip(f"set HSEARCH_DATA to a folder that holds {name}")
    return path


def column(name, heading):
    return [int(row[heading]) for row in csv.DictReader(data_file(name).read_text().splitlines())]
