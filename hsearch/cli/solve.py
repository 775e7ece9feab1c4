"""The command `hsearch solve`."""

import json as jsonlib
import math
import os
import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import click

from hsearch.cli import exits, options, terminal
from hsearch.support.errors import InputError, printable

if TYPE_CHECKING:
    from hsearch.engine.run import Run
    from hsearch.solving.result import Result

MOST_PAGED = 100  # the most solutions that `--html` puts on its page


@click.command()
@options.inputs
@click.option("-s", "--search", metavar="EXPR", help='Such as bastar or "astar(weight=2)".')
@click.option("-H", "--heuristic", metavar="EXPR", help='Such as hh or "max(md + lc, wd)".')
@click.option("--optimal/--no-optimal", help="Find a solution that is proven to be the best.")
@click.option(
    "--max-tables",
    metavar="SIZE",
    help="The most that --optimal may build unasked.  [default: 1GB; 100MB with a time limit]",
)
@options.limits
@click.option("--checkpoint", metavar="DIR", help="Where idastar saves its progress; the same command resumes it.")
@click.option("--scheduler", metavar="ADDRESS", help="Spread idastar over a Dask cluster.")
@options.notation
@click.option("--steps/--no-steps", help="Draw each state of the solution.")
@click.option("--html", metavar="FILE", type=click.Path(path_type=Path), help="Write a page that plays the solution.")
@click.option("--trace", type=int, metavar="N", help="Record the first N expansions; --html then replays them.")
@options.compile
@options.interpret
@options.verbose
@options.json
def solve(
    search: str | None,
    heuristic: str | None,
    optimal: bool,
    max_tables: str | None,
    checkpoint: str | None,
    scheduler: str | None,
    time_limit: float | None,
    node_limit: int | None,
    memory_limit: str | None,
    json: bool,
    steps: bool,
    trace: int | None,
    html: Path | None,
    compile: str,
    **inputs: Any,
) -> int:
    """Solve a board, every board in files or folders, standard input (-), or a suite."""
    from hsearch.api import cluster_at
    from hsearch.engine.limits import Limits
    from hsearch.solving.solver import Solver

    limits, cluster = Limits(time_limit, node_limit, memory_limit), cluster_at(scheduler)
    extras: Any = {"max_tables": max_tables, "checkpoint": checkpoint, "cluster": cluster, "compile": compile}
    solver = Solver(search, heuristic, optimal, limits, trace=trace, **extras)
    status, totals, solved = exits.OK, _Totals(), list["Result"]()
    if html is not None:
        options.check_writable(html, inputs["words"])
    try:
        problems = options.problems(**inputs)
        for problem in problems:
            result = solver.solve(problem, _Watcher())
            terminal.out(jsonlib.dumps(result.to_dict()) if json else _describe(result))
            if steps:
                _draw_steps(result, sys.stderr if json else sys.stdout)
            if html is not None and (result.path is not None or result.trace) and len(solved) <= MOST_PAGED:
                solved.append(result)
            totals.add(result)
            status = max(status, exits.of_status(result.status))
            if result.interrupted:
                if status != exits.INTERRUPTED and next(problems, None):
                    status = exits.INTERRUPTED  # this one has a solution, but the rest have none
                break
    except InputError as error:
        terminal.say(f"error: {error}{'' if totals.count else _hint(inputs)}")
        status = max(status, exits.BAD_INPUT)
    if totals.count > 1 and not json:
        terminal.out(str(totals))
    if html is not None:
        _write_page(html, solved)
    return status


def _hint(inputs: dict[str, Any]) -> str:
    """Returns advice to add to an error if the input may be a map or a graph that was read as a board."""
    suffixes = {Path(word).suffix.lower() for word in inputs["words"] if os.path.isfile(word)}
    is_odd = inputs["domain"] is None and suffixes - {"", ".txt", ".csv", ".tsv", ".json", ".jsonl"}
    return "; if the file holds no boards, name its --domain" if is_odd else ""


def _draw_steps(result: "Result", stream: TextIO) -> None:
    from hsearch.playback.steps import drawn

    for strip in drawn(result.problem, result.path, shutil.get_terminal_size().columns) if result.path else ():
        print("\n".join(map(printable, ["", *strip.splitlines()])), file=stream)


def _write_page(page: Path, solved: list["Result"]) -> None:
    if not solved:
        return terminal.say(f"There is no solution to show, so {page} was not written")
    page.write_text(solved[0].to_html(*solved[1:MOST_PAGED]), encoding="utf-8", errors="replace")
    terminal.say(f"Wrote {page}" + f", with the first {MOST_PAGED} solutions" * (len(solved) > MOST_PAGED))


class _Watcher:
    """Shows live progress on a terminal, and each better solution of a search that improves on them."""

    def __init__(self) -> None:
        self._best = math.inf

    def __call__(self, run: "Run") -> None:
        state = f"{run.stopwatch.seconds:.1f} s, lower bound {_number(run.lower_bound)}"
        if run.path is not None and run.cost < self._best and run.improving:
            cost = "" if run.cost == len(run.path) else f" at cost {_number(run.cost)}"
            terminal.say(f"{run.problem.id}: {len(run.path):,} moves{cost} after {state}")
        self._best = min(self._best, run.cost)  # a search that starts again finds its first solutions again
        terminal.status(f"{run.problem.id}: {state}, {run.counters['generated']:,} generated")


def _describe(result: "Result") -> str:
    """Returns a result as the lines that are printed without `--json`."""
    lines = [f"{result.instance}: {result.verdict}"]
    if result.moves:
        lines.append(f"  moves   {result.problem.domain.join_moves(result.moves)}")
    if result.expanded or result.moves:
        stored = "" if result.stored is None else f", {result.stored:,} stored"
        route = "" if result.compiled else " in Python"
        lines += [
            f"  ran     {result.search} with {result.heuristic}",
            f"  effort  {result.expanded:,} expanded, {result.generated:,} generated{stored}",
            f"  time    {result.seconds:.3f} s{route}, after {result.setup_seconds:.2f} s of set-up",
        ]
    if result.trace:
        from hsearch.playback.traces import state_texts

        lines.append(f"  trace   {'g':>8} {'h':>8}  state")
        for step, text in zip(result.trace, state_texts(result), strict=True):
            lines.append(f"          {float(step.g):8.6g} {float(step.h):8.6g}  {text}")
    return "\n".join(line if line.isprintable() else printable(line) for line in lines)


def _number(value: float) -> str:
    return f"{float(value):,.10g}"


class _Totals:
    """The sums over all instances, for the last line of output."""

    count = solved = moves = 0
    seconds = 0.0

    def add(self, result: "Result") -> None:
        self.count += 1
        self.solved += result.length is not None
        self.moves += result.length or 0
        self.seconds += result.seconds

    def __str__(self) -> str:
        mean = f", {self.moves:,} moves in all, {self.moves / self.solved:.2f} on average" if self.solved else ""
        return f"{self.solved:,} of {self.count:,} solved in {self.seconds:.2f} s{mean}"
