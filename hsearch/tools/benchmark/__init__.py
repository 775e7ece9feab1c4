"""Benchmarks: runs many configurations on many instances, and compares them.

An `experiment` is expanded into a `plan` of runs. `executors` runs them, `folder` stores a row for each, and `page`
writes the tables, the plots and the report from those rows.
"""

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
    """Runs an experiment, writes its report, and returns one dict for each run, ready for `pandas.DataFrame`.

    Runs that already have a row in `out` are not repeated, so the same call resumes a benchmark that was interrupted.

    Args:
        experiment: The path of a TOML file, or a dict with the same keys.
        out: The folder for the rows and the report. It is created if need be.
        jobs: How many local processes run at once.
        scheduler: The address of a Dask scheduler to run on, in place of local processes.
        replace: Whether to set aside rows that are out of date, and run them again.
        progress: A function that is called with the number of runs done and the number in all.

    Raises:
        InputError: The experiment is not valid, or `out` holds outdated rows and `replace` is false.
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
    """Writes the tables, plots and page of the benchmark folder `out` again, and returns its rows. It runs nothing."""
    folder = Folder(Path(out))
    manifest, rows = folder.manifest(), folder.rows()
    page.write_report(folder, manifest, rows)
    return rows
