"""The commands `hsearch bench` and `hsearch report`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

import hsearch
from hsearch.cli import exits, options, terminal
from hsearch.support.errors import printable


@click.command()
@click.argument("experiment", metavar="EXPERIMENT.toml", type=click.Path(path_type=Path))
@click.option("--out", required=True, metavar="DIR", type=click.Path(path_type=Path), help="Where the results go.")
@click.option("--jobs", type=click.IntRange(1), default=1, metavar="N", help="Local processes.  [default: 1]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler instead.")
@click.option("--replace", is_flag=True, help="Set outdated rows aside, and run the experiment as it is now.")
@options.plugin
@options.verbose
def bench(experiment: Path, out: Path, **choices: Any) -> int:
    """Run every combination in an experiment. Run it again to resume."""
    try:
        with _progress_bar() as progress:
            rows = hsearch.bench(experiment, out, progress=progress, **choices)
    except KeyboardInterrupt:
        terminal.say("interrupted; what has ended is saved, and the same command resumes")
        return exits.INTERRUPTED
    _summarise(out, rows)
    return max(exits.of_status(row["status"]) for row in rows)


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def report(folder: Path) -> None:
    """Summarise a benchmark again, without running it."""
    _summarise(folder, hsearch.report(folder))


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    """Yields the function that updates a progress bar, or None if there is no terminal to show one."""
    if not terminal.is_live():
        yield None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    with Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=Console(stderr=True)) as bar:
        task = bar.add_task("Runs", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _summarise(folder: Path, rows: list[dict[str, Any]]) -> None:
    """Prints a benchmark's summary tables, its remarks, and where its report is."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    from hsearch.tools.benchmark import summary
    from hsearch.tools.benchmark.folder import Folder

    manifest = Folder(folder).manifest()
    console = Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 250)
    for comparison in summary.compare(manifest, rows):
        plain = comparison.table()
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, padding=0, show_edge=False, header_style="")
        for index, name in enumerate(plain.header):
            numbers = max(len(row[index]) for row in plain.body) if index else None
            table.add_column(name, justify="right" if index else "left", overflow="fold", min_width=numbers)
        for row in plain.body:
            table.add_row(*map(printable, row))
        with console.capture() as captured:
            console.print(printable(plain.title), style="bold" if terminal.is_styled() else None)
            console.print(table, crop=False)
            console.print(plain.note)
        terminal.out(captured.get())
    for remark in [*summary.remarks(manifest, rows), f"The report is {folder / 'report.html'}"]:
        terminal.out(printable(remark))
