"""Benchmarks: experiment -> plan -> rows in a folder -> tables, plots and a page."""

import os
from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from hsearch.support.errors import InputError
from hsearch.tools.benchmark import executors, page
from hsearch.tools.benchmark.experiment import Experiment
from hsearch.tools.benchmark.folder import Folder, Row
from hsearch.tools.benchmark.plan import Plan


def bench(
    experiment: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    replace: bool = False,
    progress: Callable[[int, int], None] | None = None,
) -> list[Row]:
    """Runs what `out` lacks of an experiment, a TOML file or a dict like one, and writes the report.

    Returns every row, ready for `pandas.DataFrame`. `progress` gets the runs done and the runs in all.
    """
    if jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    if scheduler is not None and jobs > 1:
        raise InputError("give jobs or a scheduler, not both: a cluster's workers set their own number")
    plan, folder = Plan(Experiment.read(experiment)), Folder(Path(out))
    with folder.locked():
        missing = folder.resume(plan, replace)
        done = len(plan.tasks) - len(missing)
        if progress:
            progress(done, len(plan.tasks))
        with closing(executors.run(plan, missing, jobs, scheduler, folder.note_machine)) as outcomes:
            for task, outcome in outcomes:
                folder.append(plan.row(task, outcome))
                done += 1
                if progress:
                    progress(done, len(plan.tasks))
        folder.finish(plan)
        return report(out)


def report(out: str | os.PathLike[str]) -> list[Row]:
    """Writes the tables, plots and page of a benchmark folder again, and returns its rows."""
    folder = Folder(Path(out))
    manifest, rows = folder.manifest(), folder.rows()
    page.write_report(folder, manifest, rows)
    return rows
