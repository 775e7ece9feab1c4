"""Describes every plugin and bundled suite of instances, for `hsearch list` and the manual's plugin reference.

All of it comes from the classes, so there is no separate list to keep up to date.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

import attrs

from hsearch.model.domain import Domain
from hsearch.plugins import registry
from hsearch.plugins.plugin import spell
from hsearch.support.text import Source


class Entry(NamedTuple):
    """The description of one plugin or suite."""

    kind: str
    name: str
    usage: str  # the name with its options and their defaults
    help: str
    traits: list[str]  # what it guarantees and needs

    @property
    def heading(self) -> str:
        """The title of the section that lists this kind, such as "Searches"."""
        return f"{self.kind.capitalize()}{'es' if self.kind == 'search' else 's'}"

    def paragraphs(self) -> list[str]:
        """The help, split at empty lines and before each `option: meaning`."""
        return [" ".join(part.split()) for part in re.split(r"\n\n|\n(?=\w+: )", self.help) if part]


def catalogue() -> Iterator[Entry]:
    """Yields an entry for each domain, heuristic and search, and then for each suite."""
    suites = []
    for kind in registry.GROUPS:
        for name, plugin in registry.everything(kind).items():
            required = any(option.default is attrs.NOTHING for option in plugin.options())
            default = None if required else plugin()
            yield Entry(kind, name, _usage(name, plugin), plugin.help(), _traits(plugin, default))
            if isinstance(default, Domain):
                suites += list(_suites(default))
    yield from suites


def as_markdown(entries: Iterable[Entry]) -> str:
    """Returns the entries as the manual's plugin reference."""
    blocks = ["# Plugin reference", "Made from the classes by `hsearch list --markdown`."]
    for heading, group in groupby(entries, lambda entry: entry.heading):
        blocks.append(f"## {heading}")
        for entry in group:
            paragraphs = (
                re.sub(r"^(\w+): (?=.)", r"- `\1`: ", text) if index else text
                for index, text in enumerate(entry.paragraphs())
            )
            blocks += [f"### `{entry.usage}`", *(text.replace("*", r"\*") for text in paragraphs)]
            blocks += [f"*{'; '.join(entry.traits)}*"] if entry.traits else []
    return "\n\n".join(blocks) + "\n"


def _usage(name: str, plugin: Any) -> str:
    def show(option: Any) -> str:
        plain = option.default not in (None, attrs.NOTHING) and not isinstance(option.default, attrs.Factory)  # type: ignore[arg-type]
        return f"{option.alias}={spell(option.default)}" if plain else option.alias

    return f"{name}({', '.join(map(show, plugin.options()))})" if plugin.options() else name


def _traits(plugin: Any, default: Any) -> list[str]:
    """Phrases for what a plugin guarantees and needs. `default` is its instance with default options, if it has one."""
    if plugin.kind == "domain":
        return []
    traits = [] if plugin.domain is Domain else [f"for {getattr(plugin.domain, 'name', plugin.domain.__name__)}"]
    if plugin.kind == "search":
        optimal = getattr(default, "optimal", False)
        condition = " with an admissible heuristic" if plugin.informed else ""
        depends_on_domain = "is_optimal_on" in vars(plugin)
        traits.append(
            f"optimal{condition}" if optimal else "optimal on some domains" if depends_on_domain else "not optimal"
        )
        needs = (default or plugin).needs  # a property, where it depends on a required option
        return traits + [f"needs {need}" for need in (() if isinstance(needs, property) else needs)]
    claims = [
        claim for claim in ("admissible", "consistent") if getattr(default, claim, getattr(plugin, claim) is True)
    ]
    if default is None and isinstance(vars(plugin).get("consistent"), property):
        claims = ["admissible and consistent, where the rules allow"]
    traits += claims or ["may overestimate"]
    traits += [f"admissible when added to {other}" for other in plugin.admissible_with]
    return traits + [f"consistent when added to {other}" for other in plugin.consistent_with]


def _suites(domain: Domain) -> Iterator[Entry]:
    """Yields an entry for each suite of a domain. The comments in its file are its help."""
    for name, path in domain.suites().items():
        about = " ".join(line[1:].strip() for _, line in Source(path).lines() if line.startswith("#"))
        count = sum(1 for _ in domain.read(Source(path)))
        yield Entry("suite", name, name, about, [f"for {domain.name}", f"{count} instances"])
