"""The command `hsearch explore`, which counts the states at each distance."""

import json as jsonlib
import sys
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import hsearch
from hsearch.cli import exits, options, terminal
from hsearch.support.errors import InputError

if TYPE_CHECKING:
    from hsearch.engine.run import Run
    from hsearch.model.domain import Problem
    from hsearch.tools.exploring import LayerCounts


@click.command()
@options.inputs
@click.option("--depth", type=int, metavar="N", help="Count no further than N moves.")
@options.limits
@click.option("--html", metavar="FILE", type=click.Path(path_type=Path), help="Write a page with a chart.")
@options.compile
@options.interpret
@options.verbose
@options.json
def explore(
    depth: int | None,
    time_limit: float | None,
    node_limit: int | None,
    memory_limit: str | None,
    html: Path | None,
    compile: str,
    json: bool,
    **inputs: Any,
) -> int:
    """Count the states at each number of moves from an instance's goal."""
    if html is not None:
        options.check_writable(html, inputs["words"])
    layers = hsearch.explore(
        _problem(**inputs),
        depth=depth,
        time_limit=time_limit,
        node_limit=node_limit,
        memory_limit=memory_limit,
        progress=_show,
        compile=compile,
    )
    terminal.out(jsonlib.dumps(layers.to_dict()) if json else _table(layers))
    if html is not None:
        from hsearch.tools.exploring.page import page

        html.write_text(page(layers), encoding="utf-8", errors="replace")
        terminal.say(f"Wrote {html}")
    return exits.OK if layers.status is None else exits.of_status(layers.status)


def _problem(words: Sequence[str], suite: str | None, **domain: Any) -> "Problem":
    """Returns the one instance of the input, or the domain's goal if only a size, a goal or a domain is given."""
    is_named = domain["size"] is not None or ((domain["domain"] or domain["goal"]) and sys.stdin and sys.stdin.isatty())
    if not words and suite is None and is_named:
        return next(hsearch.generate(walk=0, **domain))
    problem, *others = islice(options.problems(words, suite, **domain), 2)
    if others:
        raise InputError("the input holds several instances, and explore takes one")
    return problem


def _show(layers: "LayerCounts", run: "Run") -> None:
    terminal.status(f"{run.stopwatch.seconds:.1f} s, at depth {len(layers.counts)}, {run.counters['stored']:,} states")


def _table(layers: "LayerCounts") -> str:
    rows = [f"{moves:5} {count:15,}" for moves, count in enumerate(layers.counts)]
    return "\n".join([f"moves {'states':>15}", *rows, str(layers)])
