"""`hsearch solve`."""

import json as jsonlib
import math
from typing import TYPE_CHECKING, Any

import click

from hsearch.cli import exits, options, terminal
from hsearch.errors import InputError, printable

if TYPE_CHECKING:
    from hsearch.result import Result
    from hsearch.run import Run


@click.command()
@options.inputs
@click.option("-s", "--search", metavar="EXPR", help='Such as bastar or "astar(weight=2)".')
@click.option("-H", "--heuristic", metavar="EXPR", help='Such as hh or "max(md + lc, wd)".')
@click.option("--optimal/--no-optimal", help="Find a solution that is proven to be the best.")
@options.limits
@options.notation
@options.json
def solve(
    search: str | None,
    heuristic: str | None,
    optimal: bool,
    time_limit: float | None,
    node_limit: int | None,
    memory_limit: str | None,
    json: bool,
    **inputs: Any,
) -> int:
    """Solve a board, every board in a file, standard input (-), or a suite."""
    from hsearch.limits import Limits
    from hsearch.solver import Solver

    solver = Solver(search, heuristic, optimal, Limits(time_limit, node_limit, memory_limit))
    status, totals = exits.OK, _Totals()
    try:
        for problem in options.problems(**inputs):
            result = solver.solve(problem, _Watcher())
            terminal.out(jsonlib.dumps(result.to_dict()) if json else _describe(result))
            totals.add(result)
            status = max(status, exits.of_status(result.status))
            if result.interrupted:
                break
    except InputError as error:
        terminal.say(f"error: {error}")
        status = max(status, exits.BAD_INPUT)
    if totals.count > 1 and not json:
        terminal.out(str(totals))
    return status


class _Watcher:
    """Shows live progress on a terminal, and each better solution of a search that improves on them."""

    def __init__(self) -> None:
        self._best = math.inf

    def __call__(self, run: "Run") -> None:
        state = f"{run.stopwatch.seconds:.1f} s, lower bound {_number(run.lower_bound)}"
        if run.path is not None and run.cost < self._best and run.improving:
            cost = "" if run.cost == len(run.path) else f" at cost {_number(run.cost)}"
            terminal.say(f"{run.problem.id}: {len(run.path):,} moves{cost} after {state}")
        self._best = run.cost
        terminal.status(f"{run.problem.id}: {state}, {run.tally['generated']:,} generated")


def _describe(result: "Result") -> str:
    bound = f"lower bound {_number(result.lower_bound or 0)}"
    if result.moves is None:
        outcome = f"{result.status}: {result.reason}" + ("" if result.lower_bound is None else f"; {bound}")
    else:
        cost = "" if result.cost == result.length else f" at cost {_number(result.cost or 0)}"
        proof = "proven optimal" if result.optimal else f"not proven optimal ({bound})"
        outcome = f"solved in {result.length:,} move{'s' * (result.length != 1)}{cost}, {proof}"
    lines = [f"{result.instance}: {outcome}"]
    if result.moves:
        lines.append(f"  moves   {result.problem.domain.join_moves(result.moves)}")
    if result.expanded or result.moves:
        stored = "" if result.stored is None else f", {result.stored:,} stored"
        lines += [
            f"  ran     {result.search} with {result.heuristic}",
            f"  effort  {result.expanded:,} expanded, {result.generated:,} generated{stored}",
            f"  time    {result.seconds:.3f} s, after {result.setup_seconds:.2f} s of set-up",
        ]
    return "\n".join(line if line.isprintable() else printable(line) for line in lines)


def _number(value: float) -> str:
    return f"{value:,.10g}"


class _Totals:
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
