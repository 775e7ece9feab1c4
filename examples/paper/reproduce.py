"""Regenerates Tables 2, 3, 4 and 6 and Figures 3, 6 and 7 of the paper, beside its published figures.

python examples/paper/reproduce.py results/paper --jobs 2
"""

import argparse
import csv
import tomllib
from collections import Counter
from pathlib import Path
from statistics import fmean

import matplotlib as mpl
import numpy as np
from greedier_backward import GreedierBackward
from matplotlib.figure import Figure

import hsearch
from hsearch.tools.benchmark.formats import as_latex, as_markdown
from hsearch.tools.benchmark.plots import STYLE
from hsearch.tools.benchmark.summary import Table
from hsearch_domains.tiles import Tiles

BA = {"name": "BA*", "search": "bastar", "heuristic": "hh"}
IDA = {"name": "IDA*", "search": "idastar", "heuristic": "md + lc"}
# The forward side alone. The paper's ran out of memory somewhere above 2,465,388 states.
UA = {"name": "UA*", "search": "bastar(first=1e12)", "heuristic": "hh", "node_limit": 2_600_000}
GREEDIER = {"name": "greedier", "search": "bastar", "heuristic": GreedierBackward()}
RUNS = {"korf100": [BA, IDA], "tuncer25": [BA], "hardest28": [BA, UA, GREEDIER]}
TABLE_2 = {"wd": 3957, "md": 3705, "lc": 188, "optimal": 5307}


def measure(suite, options):
    """Runs a suite and returns its columns: the published ones by name, and ours by configuration and field."""
    lines = Tiles().suites()[suite].read_text().splitlines()
    printed = list(csv.DictReader(line for line in lines if not line.startswith("#")))[: options.first]
    numeric = printed[0].keys() - {"board", "goal"}
    columns = {name: [int(row[name]) if row[name] else None for row in printed] for name in numeric}
    for name in ("md", "wd", "lc"):
        columns[name] = [hsearch.evaluate(problem, name) for problem in hsearch.suite(suite)[: options.first]]
    print(f"Running {suite}", flush=True)
    experiment = {"name": suite, "suites": [{"suite": suite, "first": options.first}], "configurations": RUNS[suite]}
    for row in hsearch.bench(experiment, options.out / suite, jobs=options.jobs):
        for field in ("length", "stored", "expanded", "generated"):
            columns.setdefault(f"{row['configuration']} {field}", []).append(row[field] if row["moves"] else None)
    return columns


def table(title, columns, chosen):
    """A table with a row for each board and a row of means. `chosen` maps each heading to a column's name."""
    values = [columns[name] for name in chosen.values()]
    body = [
        [str(id), *("" if v is None else f"{v:,}" for v in row)]
        for id, *row in zip(columns["id"], *values, strict=True)
    ]
    known = [[value for value in column if value is not None] for column in values]
    body.append(["mean", *(f"{fmean(column):,.2f}" if column else "" for column in known)])
    return Table(title, ["board", *chosen], body, "A mean leaves out the empty cells, where a search did not finish.")


def tables(korf, tuncer, hardest):
    def own(*names):
        return {name: name for name in names}

    totals = [["ours", *(str(sum(korf[name])) for name in TABLE_2)], ["paper", *map(str, TABLE_2.values())]]
    yield Table("Table 2: totals on korf100", ["", *TABLE_2], totals)
    lengths = {"paper BA* length": "paper_bastar_length", **own("BA* length")}
    states = {"paper BA* generated": "paper_bastar_generated", **own("BA* stored")}
    yield table("Table 3: tuncer25", tuncer, {**own("optimal"), "paper ABC length": "paper_abc_length", **lengths})
    forward = {"paper UA* length": "paper_astar_length", **own("UA* length")}
    forward |= {"paper UA* generated": "paper_astar_generated", **own("UA* stored")}
    yield table("Table 4: hardest28", hardest, forward | lengths | states | own("greedier length", "greedier stored"))
    chosen = own("optimal") | {"paper IDA* generated": "paper_idastar_mdlc_generated"} | own("IDA* generated")
    chosen |= lengths | states | {"paper BA* expanded": "paper_bastar_expanded"} | own("BA* expanded", "wd", "md", "lc")
    yield table("Table 6: korf100", korf, chosen | {"paper lc": "paper_lc"})


def figure_3(axes, korf, tuncer):
    order = np.argsort(korf["optimal"], kind="stable")
    for name in ("optimal", "wd", "md"):
        axes.plot(range(1, len(order) + 1), np.array(korf[name])[order], label=name)
    axes.set(title="Figure 3: md and wd equal the paper's", xlabel="korf100, by optimal length", ylabel="moves")


def figure_6(axes, korf, tuncer):
    series = {
        "paper ABC": "paper_abc_length",
        "paper BA*": "paper_bastar_length",
        "our BA*": "BA* length",
        "optimal": "optimal",
    }
    for (label, name), marker in zip(series.items(), "so+_", strict=True):
        axes.plot(tuncer["id"], tuncer[name], marker=marker, linewidth=1, label=label)
    axes.set(title="Figure 6: lengths", xlabel="tuncer25", ylabel="moves")


def figure_7(axes, korf, tuncer):
    for label, name, offset in (("paper BA*", "paper_bastar_length", -0.4), ("our BA*", "BA* length", 0.4)):
        counts = Counter(np.subtract(korf[name], korf["optimal"]))
        axes.bar_label(axes.bar([excess + offset for excess in counts], counts.values(), label=label))
    axes.xaxis.set_major_locator(mpl.ticker.MultipleLocator(2))
    axes.set(title="Figure 7: korf100", xlabel="moves over optimal", ylabel="boards")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("out", type=Path, help="the folder to write")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--first", type=int, default=100, help="use only so many boards of each suite")
    options = parser.parse_args()

    korf, tuncer, hardest = (measure(suite, options) for suite in RUNS)
    made = list(tables(korf, tuncer, hardest))
    (options.out / "tables.md").write_text("".join(map(as_markdown, made)), encoding="utf-8")
    (options.out / "tables.tex").write_text("".join(map(as_latex, made)), encoding="utf-8")
    for draw in (figure_3, figure_6, figure_7):
        with mpl.rc_context(STYLE):
            figure = Figure(figsize=(8, 4), layout="constrained")
            draw(figure.subplots(), korf, tuncer)
            figure.legend(loc="outside right upper")
            figure.savefig(options.out / f"{draw.__name__.replace('_', '-')}.svg")

    print("Running the sweep", flush=True)
    sweep = tomllib.loads(Path(__file__).with_name("sweep.toml").read_text())
    sweep["suites"] = [{"suite": suite, "first": options.first} for suite in sweep["suites"]]
    hsearch.bench(sweep, options.out / "sweep", jobs=options.jobs)
    print(f"See tables.md, figure-*.svg and sweep/report.html in {options.out}")


if __name__ == "__main__":
    try:
        main()
    except hsearch.InputError as error:
        raise SystemExit(f"error: {error}") from None
