"""Compares the configurations of a benchmark, one suite at a time."""

import math
from collections import defaultdict
from statistics import fmean
from typing import Any, NamedTuple, TypeVar

from hsearch.tools.benchmark.folder import Manifest, Row

_T = TypeVar("_T")


class Table(NamedTuple):
    """A table of plain text. The first column names the row, and the others hold numbers."""

    title: str
    header: list[str]
    body: list[list[str]]
    note: str = ""


class Comparison:
    """The rows of one suite, by configuration.

    Means are taken only over `common`, the positions of the instances that every configuration solved, so that a
    configuration does not look better for failing on the hard ones.
    """

    def __init__(self, suite: str, rows: dict[str, list[Row]]) -> None:
        self.suite, self.rows = suite, rows
        self.solved = {name: [row for row in some if row["status"] == "solved"] for name, some in rows.items()}
        self.common = set.intersection(*({row["position"] for row in some} for some in self.solved.values()))
        self.optimum: dict[int, float] = {}  # by position: as published, or else as some run proved
        for row in (row for some in rows.values() for row in some):
            if row["optimal"]:
                self.optimum[row["position"]] = row["cost"]
            elif row["known_optimal"] is not None:
                self.optimum.setdefault(row["position"], row["known_optimal"])

    def values(self, name: str, field: str) -> list[Any]:
        """Returns a field of one configuration's rows, for the instances that every configuration solved."""
        return [row[field] for row in self.solved[name] if row["position"] in self.common]

    def mean(self, name: str, field: str) -> float | None:
        """Returns the mean of `values`, or None if no row has a value."""
        values = self.values(name, field)
        return fmean(value or 0 for value in values) if any(value is not None for value in values) else None

    def excess(self, name: str, only_common: bool = False) -> list[float]:
        """Returns by how much each solution's cost exceeds the optimum, where the optimum is known."""
        positions = self.optimum.keys() & self.common if only_common else self.optimum.keys()
        pairs = (
            (row["cost"], self.optimum[row["position"]]) for row in self.solved[name] if row["position"] in positions
        )
        # Published costs are rounded, so a fractional cost that is very close counts as equal.
        return [0 if cost % 1 and math.isclose(cost, best, rel_tol=1e-5) else cost - best for cost, best in pairs]

    @property
    def measure(self) -> str:
        """The word for a solution's quality: "length" if each costs as much as it is long, and otherwise "cost"."""
        unit = all(row["cost"] == row["length"] for some in self.solved.values() for row in some)
        return "length" if unit else "cost"

    @property
    def excess_name(self) -> str:
        """The heading for the values of `excess`."""
        return f"{'moves' if self.measure == 'length' else 'cost'} over optimal"

    @property
    def basis(self) -> str:
        """A sentence that says which instances the means cover."""
        if not self.common:
            return "No instance was solved by every configuration, so there are no means."
        return f"Means are over the {len(self.common):,} instances that every configuration solved."

    def table(self) -> Table:
        """Returns the summary table, with a row for each configuration."""
        counts = ["expanded", "generated", "stored"]
        body = []
        for name, rows in self.rows.items():
            excess = self.excess(name, only_common=True)
            body.append(
                [
                    name,
                    f"{len(self.solved[name]):,}/{len(rows):,}",
                    f"{sum(row['optimal'] for row in rows):,}",
                    show(self.mean(name, "cost"), ".2f"),
                    show(fmean(excess) if excess and len(excess) == len(self.common) else None, ".2f"),
                    *(show(self.mean(name, field), ",.0f") for field in counts),
                    show(self.mean(name, "seconds"), ".4f"),
                ]
            )
        header = ["configuration", "solved", "proven", self.measure, self.excess_name, *counts, "seconds"]
        return Table(self.suite, header, body, self.basis)


def show(value: float | None, form: str) -> str:
    """Formats a number, or returns empty text for None."""
    return "" if value is None else format(value, form)


def compare(manifest: Manifest, rows: list[Row]) -> list[Comparison]:
    """Returns one comparison for each suite that has rows, in the experiment's order."""
    grouped: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        grouped[row["suite"]][row["configuration"]].append(row)
    return [
        Comparison(suite, _in_order(by_name, manifest["configurations"]))
        for suite, by_name in _in_order(grouped, manifest["suites"]).items()
    ]


def _in_order(values: dict[str, _T], order: dict[str, object]) -> dict[str, _T]:
    return {name: values[name] for name in {**order, **values} if name in values}


def remarks(manifest: Manifest, rows: list[Row]) -> list[str]:
    """Returns sentences on what the tables leave out: runs that were skipped, crashed or are unfinished."""
    notes = [f"Skipped {one['configuration']} on {one['suite']}: {one['reason']}" for one in manifest["skipped"]]
    if crashed := [row for row in rows if row["status"] == "crashed"]:
        first = crashed[0]
        notes.append(
            f"Crashed: {len(crashed):,}, such as {first['configuration']} on {first['instance']}: {first['reason']}"
        )
    if len(rows) < manifest["runs"]:
        notes.append(f"Unfinished: {len(rows):,} of {manifest['runs']:,} runs are done.")
    return notes
