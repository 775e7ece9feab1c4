"""A benchmark's folder on disk: its manifest, and a row for each run that has ended."""

import itertools
import json
import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import attrs
import filelock

from hsearch.execution import machines
from hsearch.solving.result import FIELDS
from hsearch.support.errors import InputError
from hsearch.support.files import replacing
from hsearch.tools.benchmark.plan import Plan, Task
from hsearch.tools.benchmark.plan import Row as Row

log = logging.getLogger("hsearch")

Manifest = dict[str, Any]  # the contents of manifest.json; see `_describe`

FORMAT = 1
OUTPUTS = ("results.jsonl", "results.csv", "summary.md", "summary.tex", "report.html", "plots")
_ROW_FIELDS = {*FIELDS, "suite", "configuration", "position", "estimate", "known_optimal", "key"} - {"compiled"}
_MANIFEST_FIELDS = {"name", "experiment", "suites", "configurations", "skipped", "runs", "machines"}


class Folder:
    """Reads and writes one benchmark's folder. Each row is saved as its run ends, so a benchmark can resume."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._results, self._manifest = path / "results.jsonl", path / "manifest.json"

    def manifest(self) -> Manifest:
        """Returns the manifest. Raises InputError if it is missing, damaged, or of a later format."""
        try:
            manifest = json.loads(self._manifest.read_bytes())
            if manifest["format"] > FORMAT:
                raise InputError(
                    f"{self.path} has format {manifest['format']}, from a later hsearch; upgrade to read it"
                )
            if missing := _MANIFEST_FIELDS - manifest.keys():
                raise KeyError(min(missing))
        except (FileNotFoundError, NotADirectoryError):
            raise InputError(f"{self.path} is not a benchmark folder: it has no manifest.json") from None
        except InputError:
            raise
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{self._manifest} is damaged: {error!r}") from None
        return manifest

    def rows(self) -> list[Row]:
        """Returns the stored rows, one for each run. A last line that was cut short by a kill is left out."""
        if not self._results.exists():
            return []
        rows: dict[str, Row] = {}
        lines = self._results.read_bytes().removeprefix(b"\xef\xbb\xbf").rstrip().split(b"\n")
        for number, line in enumerate(lines, 1):
            try:
                row = json.loads(line)
                if not isinstance(row, dict) or not row.keys() >= _ROW_FIELDS:
                    raise ValueError
                rows.setdefault(row["key"], row | {"compiled": row.get("compiled")})  # older rows do not say
            except ValueError:
                if line.strip() and number < len(lines):
                    raise InputError(
                        f"{self._results}, line {number}: not a result; delete it to run it again"
                    ) from None
        return list(rows.values())

    def write(self, name: str, pieces: Iterable[str]) -> None:
        """Replaces a file in the folder atomically."""
        path = self.path / name
        path.parent.mkdir(exist_ok=True)
        with replacing(path, "w", encoding="utf-8", errors="backslashreplace", newline="") as file:
            file.writelines(pieces)

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Creates the folder if need be, and keeps other benchmarks out of it during the `with` block."""
        if not self._manifest.exists() and (taken := [name for name in OUTPUTS if (self.path / name).exists()]):
            raise InputError(f"{self.path} holds a {taken[0]} that is not a benchmark's; choose another folder")
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            lock = filelock.FileLock(self.path / ".lock").acquire(timeout=0)
        except filelock.Timeout:
            raise InputError(f"another benchmark is running in {self.path}") from None
        except OSError as error:
            raise InputError(f"cannot write to {self.path}: {error.strerror}") from None
        with lock:
            yield

    def resume(self, plan: Plan, replace: bool) -> list[Task]:
        """Prepares the folder for this plan, and returns the tasks that have no row yet.

        Rows that are not of this plan raise InputError, or with `replace` are moved to a subfolder.
        """
        earlier = self.manifest() if self._manifest.exists() else {"machines": []}
        manifest, rows, keys = _describe(plan), self.rows(), {task.key for task in plan.tasks}
        if outdated := [row for row in rows if row["key"] not in keys]:
            if not replace:
                raise InputError(
                    f"{len(outdated):,} rows in {self.path} are out of date: {_why(outdated[0], earlier, manifest)}. "
                    "Choose another folder, or pass --replace to set them aside and run the experiment as it is now"
                )
            self._set_aside(outdated, earlier)
        rows = [row for row in rows if row["key"] in keys]
        self._write_manifest(manifest | {"machines": earlier["machines"]})
        self._write_rows(self._results.name, rows)
        self.note_machine(machines.machine())
        done = {row["key"] for row in rows}
        return [task for task in plan.tasks if task.key not in done]

    def note_machine(self, machine: machines.Machine) -> None:
        """Adds a machine to those that the manifest lists, unless it is there already."""
        manifest = self.manifest()
        if machine not in manifest["machines"]:
            self._write_manifest(manifest | {"machines": [*manifest["machines"], machine]})

    def append(self, row: Row) -> None:
        with self._results.open("a", encoding="utf-8") as file:
            file.write(json.dumps(row) + "\n")

    def finish(self, plan: Plan) -> None:
        """Puts the rows in the plan's order, whatever order they ended in."""
        rows = {row["key"]: row for row in self.rows()}
        self._write_rows(self._results.name, [rows[task.key] for task in plan.tasks])

    def _set_aside(self, rows: list[Row], manifest: Manifest) -> None:
        aside = next(path for number in itertools.count(1) if not (path := self.path / f"replaced-{number}").exists())
        Folder(aside)._write_manifest(manifest)
        Folder(aside)._write_rows(self._results.name, rows)
        log.info("Moved %s outdated rows to %s", f"{len(rows):,}", aside)

    def _write_rows(self, name: str, rows: list[Row]) -> None:
        self.write(name, (json.dumps(row) + "\n" for row in rows))

    def _write_manifest(self, manifest: Manifest) -> None:
        self.write(self._manifest.name, [json.dumps(manifest, indent=2, default=str), "\n"])


def _describe(plan: Plan) -> Manifest:
    """Returns the manifest of a plan, without its machines."""
    experiment = plan.experiment
    return {
        "format": FORMAT,
        "name": experiment.name,
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "experiment": experiment.table,
        "suites": {name: len(problems) for name, problems in experiment.suites.items()},
        "configurations": {name: attrs.asdict(solver.limits) for name, solver in experiment.configurations.items()},
        "skipped": [
            {"suite": suite, "configuration": name, "reason": reason, "runs": runs}
            for (suite, name, reason), runs in plan.skipped.items()
        ],
        "runs": len(plan.tasks),
    }


def _why(row: Row, earlier: Manifest, now: Manifest) -> str:
    """Returns the likeliest reason why a row is out of date, from the old and the new manifest."""
    name, suite = row["configuration"], row["suite"]
    if name not in now["configurations"]:
        return f"the experiment no longer has the configuration {name!r}"
    if row["position"] > now["suites"].get(suite, 0):
        return f"the experiment no longer has instance {row['position']} of {suite!r}"
    if earlier["configurations"].get(name) != now["configurations"][name]:
        return f"the limits of {name!r} have changed"
    return f"the code or options of {name!r}, or the instances of {suite!r}, have changed"
