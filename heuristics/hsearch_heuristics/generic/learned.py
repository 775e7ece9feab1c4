"""The `learned` plugin. `hsearch.tools.training` has its network and its file."""

import os
from pathlib import Path
from typing import Any

import attrs

from hsearch import Domain, Estimator, Heuristic, InputError
from hsearch.engine import probes
from hsearch.jit.memo import remembered
from hsearch.model.domain import Renaming
from hsearch.model.packing import State
from hsearch.model.rules import rules_of
from hsearch.tools.training import network
from hsearch.tools.training.guide import Guide

_MOST_TRIED = 3000  # states around a target


def _as_text(path: Any) -> Any:
    return os.fspath(path) if isinstance(path, os.PathLike) else path


@attrs.frozen
class Learned(Heuristic):
    """A small network that `hsearch train` has taught to tell good states from bad. It may overestimate.

    guide: the file that holds it. Without one it takes the domain's own, which tiles have from 4x4 to 7x7.
    """

    name = "learned"
    scale = network.SCALE
    guide: str | None = attrs.field(default=None, converter=_as_text)

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.guide, str | None):
            raise InputError("guide must be the name of a file, in quotes")

    def resolve(self, domain: Domain) -> Heuristic:
        rules_of(domain)  # a domain may have no kernels
        guide = self._guide(domain)
        if self.guide is not None:
            guide.check_domain(domain, self.guide)
        return super().resolve(domain)

    def check_goal(self, domain: Domain, goal: State) -> None:
        guide = self._guide(domain)
        try:
            guide.check_goal(domain, goal, self.guide or f"bundled for {domain}")
        except InputError as error:
            raise InputError(f"{error}; hsearch train makes one") from None

    def estimator(self, domain: Domain) -> Estimator:
        return network.estimator(domain)

    def data(self, domain: Domain, target: State) -> network.Tables:
        guide = self._guide(domain)
        renamed = guide.network.renamed(self._renaming_near(guide, domain, target))
        return renamed.tables(domain, None if domain.has_goal_test else target)

    def _guide(self, domain: Domain) -> Guide:
        path = domain.bundled_guide() if self.guide is None else self.guide
        if path is None:
            raise InputError(
                f'{domain} has no bundled guide; make one with hsearch train, and use learned("guide.npz")'
            )
        return _loaded(Path(path))

    def _renaming_near(self, guide: Guide, domain: Domain, target: State) -> Renaming:
        """A backward search, or one across a stretch of a path, aims anywhere. The nearest goal it serves will do."""
        states, seen = [target], {target}
        for state in states:
            if renaming := guide.renaming_for(domain, state):
                return renaming
            if len(states) < _MOST_TRIED:
                children = [child for _, child, _ in probes.successors(domain, state) if child not in seen]
                states += children
                seen.update(children)
        raise InputError(f"{self} knows only the way to its own goal, so use it in a search that goes forward")


@remembered  # until the file changes
def _loaded(path: Path) -> Guide:
    return Guide.load(path)
