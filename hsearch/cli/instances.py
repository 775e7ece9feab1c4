"""The commands that look at instances without a search: `evaluate`, `verify` and `generate`."""

import json as jsonlib
from itertools import islice
from typing import Any

import click

import hsearch
from hsearch.cli import exits, options, terminal
from hsearch.support.errors import InputError, InvalidSolution, printable


@click.command()
@options.inputs
@click.option("-H", "--heuristic", metavar="EXPR", multiple=True, required=True, help="Repeat it for several.")
@options.interpret
@options.json
def evaluate(heuristic: tuple[str, ...], json: bool, **inputs: Any) -> None:
    """Print each heuristic's value for each instance."""
    from hsearch.config.expressions import parse

    heuristics = {typed: parse("heuristic", typed) for typed in heuristic}
    for problem in options.problems(**inputs):
        values = {typed: hsearch.evaluate(problem, parsed) for typed, parsed in heuristics.items()}
        if json:
            terminal.out(jsonlib.dumps({"instance": problem.id, "values": values}))
        else:
            shown = ",  ".join(f"{typed} = {value:.10g}" for typed, value in values.items())
            terminal.out(printable(f"{problem.id}: {shown}"))


@click.command()
@click.argument("instance", metavar="INPUT")
@click.argument("moves", nargs=-1, required=True)
@options.format
@options.domain
@options.notation
@options.interpret
@options.json
def verify(instance: str, moves: tuple[str, ...], json: bool, **domain: Any) -> int:
    """Replay a solution. MOVES may also be a file, or - for standard input."""
    from hsearch.jit.trial import briefly

    problem, *others = islice(hsearch.read(options.source_of(instance), **domain), 2)
    if others:
        raise InputError("verify takes one instance, and the input holds several")
    text = options.source_of(" ".join(moves)).read()
    verdict: dict[str, Any] = {"instance": problem.id, "valid": True, "length": None, "cost": None, "reason": None}
    try:
        path = briefly(lambda: problem.domain.verify(problem, text))
        verdict.update(length=len(path), cost=briefly(lambda: problem.domain.solution_cost(problem, path)))
        summary = f"valid: {len(path):,} move{'s' * (len(path) != 1)}, at cost {verdict['cost']:,.10g}"
    except InvalidSolution as fault:
        verdict.update(valid=False, reason=str(fault))
        summary = printable(f"invalid: {fault}")
    terminal.out(jsonlib.dumps(verdict) if json else summary)
    return exits.OK if verdict["valid"] else exits.FAULT


@click.command()
@options.domain
@click.option("--count", type=click.IntRange(0), default=1, metavar="N", help="How many.  [default: 1]")
@click.option("--seed", type=int, metavar="S", help="The same seed gives the same instances.")
@click.option("--walk", type=click.IntRange(0), metavar="K", help="Make K random moves from the goal instead.")
def generate(**arguments: Any) -> None:
    """Print uniformly random solvable instances, one a line."""
    for problem in hsearch.generate(**arguments):
        print(problem.domain.write(problem))
