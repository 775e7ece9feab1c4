"""Finds what cannot be bundled: boards and maps in the folder that HSEARCH_DATA names, and another release."""

import csv
import os
from pathlib import Path

import pytest


def data_file(name):
    if not (path := Path(os.environ.get("HSEARCH_DATA", "")) / name).exists():
        pytest.skip(f"set HSEARCH_DATA to a folder that holds {name}")
    return path


def earlier_python():
    if not (python := os.environ.get("HSEARCH_EARLIER")):
        pytest.skip("set HSEARCH_EARLIER to a Python that has another release")
    return python


def column(name, heading):
    return [int(row[heading]) for row in csv.DictReader(data_file(name).read_text().splitlines())]
