"""Reads an experiment, and validates all of it before anything runs."""

import itertools
import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

import attrs

from hsearch import api
from hsearch.config import settings
from hsearch.config.plugin_files import load_plugin
from hsearch.engine.limits import Limits
from hsearch.model.domain import Problem
from hsearch.model.textbooks import is_textbook_problem
from hsearch.plugins.plugin import spell
from hsearch.solving.solver import Solver
from hsearch.support.errors import InputError, quote, unknown
from hsearch.support.text import Source

MAX_CONFIGURATIONS = 10_000
MAX_RANDOM_INSTANCES = 10_000_000

_T = TypeVar("_T")
_Types = dict[str, tuple[type, ...]]  # the keys that a table may have, and the types of their values
_LIMITS: _Types = {"time_limit": settings.NUMBER, "node_limit": (int,), "memory_limit": (str, int)}
_DOMAIN: _Types = {"domain": (str, object), "size": (str, int), "goal": (str,)}
_RANDOM: _Types = {"count": (int,), "seed": (int,), "walk": (int,)}
_SUITE: _Types = {
    "name": (str,),
    "file": (str,),
    "suite": (str,),
    "first": (int,),
    "problems": (list,),
    **_RANDOM,
    **_DOMAIN,
}
_CONFIGURATION: _Types = {
    "name": (str,),
    "search": (str, object),
    "heuristic": (str, object),
    "optimal": (bool,),
    **_LIMITS,
}
_EXPERIMENT: _Types = {
    **dict.fromkeys(("suites", "searches", "heuristics", "configurations", "plugins"), (list,)),
    "name": (str,),
    "sweep": (dict,),
    **_LIMITS,
    **_DOMAIN,
}
_PLACEHOLDER = re.compile(r"\{(\w+)\}")


@attrs.frozen
class Experiment:
    """The suites of problems and the configurations to run on them, each by name."""

    name: str
    table: dict[str, Any]  # as the user wrote it
    suites: dict[str, list[Problem]]
    configurations: dict[str, Solver]

    @classmethod
    def read(cls, source: str | os.PathLike[str] | Mapping[str, Any]) -> "Experiment":
        """Reads an experiment from a TOML file or a dict like one, and loads its plugins. Raises InputError."""
        if isinstance(source, Mapping):
            return cls._from_table(source, "experiment", Path())
        path = Path(source)
        table = settings.read_toml(path)
        try:
            return cls._from_table(table, path.stem, path.parent)
        except InputError as error:
            raise Source(path).error(error) from None

    @classmethod
    def _from_table(cls, written: Mapping[str, Any], name: str, base: Path) -> "Experiment":
        table = settings.checked(written, _EXPERIMENT)
        for file in table.get("plugins", []):
            load_plugin(base / str(file))
        if not table.get("suites"):
            raise InputError('it lists no suites; add, say, suites = ["korf100"]')
        configurations = _by_name("configuration", list(_configurations(table)))
        entries = table["suites"]
        if all(isinstance(entry, Problem) or is_textbook_problem(entry) for entry in entries):
            entries = [entries]
        suites = _by_name("suite", [_suite(entry, table, base) for entry in entries])
        return cls(table.get("name", name), dict(written), suites, configurations)


def _by_name(kind: str, pairs: list[tuple[str, _T]]) -> dict[str, _T]:
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1:
            raise InputError(f"the {kind} {quote(name)} is there {count} times; drop one, or name them apart")
    return dict(pairs)


def _suite(entry: Any, table: dict[str, Any], base: Path) -> tuple[str, list[Problem]]:
    """Returns the name and the problems of one entry of `suites`. Files are relative to the folder `base`."""
    if isinstance(entry, str | os.PathLike):
        bundled = str(entry) in api.configure(table.get("domain"), {}).suites()
        is_file = not bundled and ((base / entry).exists() or re.search(r"[./\\]", str(entry)))
        entry = {"file" if is_file else "suite": str(entry)}
    if isinstance(entry, list | tuple):
        entry = {"problems": list(entry)}
    elif isinstance(entry, Problem) or is_textbook_problem(entry):
        entry = {"problems": [entry]}
    if not isinstance(entry, dict):
        raise InputError(f"a suite is a name, a file or a table, not {quote(entry)}")
    suite = settings.checked(entry, _SUITE)
    # A bundled suite brings its own size and goal.
    inherited = ("domain",) if "suite" in suite else _DOMAIN
    domain: dict[str, Any] = {key: suite.get(key, table.get(key) if key in inherited else None) for key in _DOMAIN}
    given, domain = domain, domain | {"goal": settings.beside(base, domain["goal"])}
    if sum(key in suite for key in ("suite", "file", "count", "problems")) != 1:
        raise InputError("a suite's table needs exactly one of suite, file, count and problems")
    if "count" in suite:
        if not 1 <= suite["count"] <= MAX_RANDOM_INSTANCES:
            raise InputError(f"count must be from 1 to {MAX_RANDOM_INSTANCES:,}")
        drawn: dict[str, Any] = {"seed": 0} | {key: suite[key] for key in _RANDOM if key in suite}
        problems = api.generate(**drawn, **domain)
        traits = [
            *(str(value) for value in given.values() if value),
            *(f"{key} {drawn[key]}" for key in ("walk", "seed") if key in drawn),
        ]
        name = f"random {', '.join(traits)}"
    elif suite.keys() & _RANDOM:
        raise InputError("seed and walk belong to a random suite, one with a count")
    elif "problems" in suite:
        name, problems = "problems", _numbered(suite["problems"], domain)
    elif "file" in suite:
        name, problems = suite["file"], api.read(base / suite["file"], **domain)
    else:
        name, problems = suite["suite"], iter(api.suite(suite["suite"], **domain))
    if suite.get("first", 1) < 1:
        raise InputError("first must be at least 1")
    return suite.get("name", name), list(itertools.islice(problems, suite.get("first")))


def _numbered(instances: list[Any], options: dict[str, Any]) -> Iterator[Problem]:
    """Yields the instances as problems. One that has the default id gets its position instead."""
    if not instances:
        raise InputError("problems is empty")
    domain = options.pop("domain")
    for position, instance in enumerate(instances, 1):
        problem = instance if isinstance(instance, Problem) else api.one_problem(instance, domain, options)
        yield attrs.evolve(problem, id=position) if problem.id == 1 else problem


def _configurations(table: dict[str, Any]) -> Iterator[tuple[str, Solver]]:
    """Yields each configuration with its name: every search with every heuristic, and then the listed ones."""
    entries, sweep = [], table.get("sweep", {})
    for key in ("searches", "heuristics"):
        if table.get(key) == []:
            raise InputError(f"{key} is empty; leave it out for the default")
    if "searches" in table or "heuristics" in table or not table.get("configurations"):
        pairs = itertools.product(table.get("searches", [None]), table.get("heuristics", [None]))
        entries = [{"search": search, "heuristic": heuristic} for search, heuristic in pairs]
    for entry in table.get("configurations", []):
        if not isinstance(entry, dict):
            raise InputError(f"a configuration is a table with a search and a heuristic, not {quote(entry)}")
        entries.append(settings.checked(entry, _CONFIGURATION))
    if unused := sweep.keys() - {name for entry in entries for name in _placeholders(entry)}:
        raise InputError(f"nothing uses the swept {{{min(unused)}}}")
    for number, entry in enumerate((filled for raw in entries for filled in _swept(raw, sweep)), 1):
        if number > MAX_CONFIGURATIONS:
            raise InputError(f"an experiment may have at most {MAX_CONFIGURATIONS:,} configurations")
        limits = Limits(**{key: entry.get(key, table.get(key)) for key in _LIMITS})
        search, heuristic, optimal = entry.get("search"), entry.get("heuristic"), entry.get("optimal", False)
        parts = [str(part) for part in (search, heuristic) if part is not None]
        yield (
            entry.get("name", " with ".join(parts) or ("optimal" if optimal else "default")),
            Solver(search, heuristic, optimal, limits, compile="always"),
        )


def _placeholders(entry: dict[str, Any]) -> list[str]:
    texts = [value for key, value in entry.items() if key != "name" and isinstance(value, str)]
    return list(dict.fromkeys(name for text in texts for name in _PLACEHOLDER.findall(text)))


def _swept(entry: dict[str, Any], sweep: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Yields the entry once for each combination of values for its `{placeholders}`."""
    names = _placeholders(entry)
    for name in names:
        if name not in sweep:
            raise unknown("name under [sweep]:", name, sweep)
        if not isinstance(sweep[name], list) or not sweep[name]:
            raise InputError(f"the swept {name} must be a list of values")
    for values in itertools.product(*(sweep[name] for name in names)):
        spelled = {
            name: value if isinstance(value, str) else spell(value) for name, value in zip(names, values, strict=True)
        }
        yield {key: _filled(value, spelled) if isinstance(value, str) else value for key, value in entry.items()}


def _filled(text: str, values: dict[str, str]) -> str:
    return _PLACEHOLDER.sub(lambda match: values.get(match[1], match[0]), text)
