"""The `learned` heuristic. Its network and its file format are in `hsearch.tools.training`."""

import os
from pathlib import Path

import attrs

from hsearch import Domain, Estimator, Heuristic, InputError
from hsearch.engine import probes
from hsearch.jit.memo import remembered
from hsearch.model.domain import Renaming
from hsearch.model.rules import rules_of
from hsearch.model.types import State
from hsearch.tools.training import network
from hsearch.tools.training.guide import Guide

_MAX_NEARBY_STATES = 3000  # how many states around a target are tried as its stand-in


def _as_text(path: str | os.PathLike[str] | None) -> str | None:
    return os.fspath(path) if isinstance(path, os.PathLike) else path


@attrs.frozen
class Learned(Heuristic):
    """The estimate of a small neural network, which `hsearch train` has trained to tell good states from bad.

    It may overestimate, so it is neither admissible nor consistent.

    guide: the file that holds the network. The default is the domain's bundled one, which tiles have from 4x4 to 7x7.
    """

    name = "learned"
    scale = network.SCALE
    guide: str | None = attrs.field(default=None, converter=_as_text)

    def __attrs_post_init__(self) -> None:
        if not isinstance(self.guide, str | None):
            raise InputError("guide must be the name of a file, in quotes")

    def resolve(self, domain: Domain) -> Heuristic:
        rules_of(domain)  # raises InputError if the domain has no kernels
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
        """The symmetry that fits the network to `target`, or else to the nearest state for which there is one.

        A backward search, or one that shortens part of a path, may have any state as its target. An estimate of the
        distance to a state near that one guides it well enough.
        """
        states, seen = [target], {target}
        for state in states:
            if renaming := guide.renaming_for(domain, state):
                return renaming
            if len(states) < _MAX_NEARBY_STATES:
                children = [child for _, child, _ in probes.successors(domain, state) if child not in seen]
                states += children
                seen.update(children)
        raise InputError(f"{self} knows only the way to its own goal, so use it in a search that goes forward")


@remembered  # it is read again when the file changes
def _loaded(path: Path) -> Guide:
    return Guide.load(path)
