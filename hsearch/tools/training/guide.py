"""The guide file, which holds a network, the puzzle and the goal that it is for, and how it was trained."""

import json
import math
import operator
import zipfile
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from hsearch.jit.vectors import LANES
from hsearch.model.domain import Domain, Problem, Renaming
from hsearch.model.packing import State
from hsearch.support.errors import InputError, InvalidSolution, quote
from hsearch.support.files import replacing
from hsearch.tools.training.network import Network

FORMAT = 1
MOST_FEATURES = 1 << 16  # a state's length times the number of values
MOST_VALUES = 256

_MOST_BYTES = 8 * 2 * LANES * MOST_FEATURES
_MOST_WEIGHT = 1e5


def _integers(numbers: Any) -> State:
    return tuple(map(operator.index, numbers))


@attrs.frozen
class Puzzle:
    """The state space and the goal that a guide was trained for.

    The rules are recognised by where a fixed walk from the goal ends and what it costs. Unlike a name or a digest of
    code, that stays the same from release to release.
    """

    name: str
    shape: State = attrs.field(converter=_integers)
    values: int
    move_count: int
    goal: State = attrs.field(converter=_integers)
    walk: State = attrs.field(converter=_integers)
    walk_end: State = attrs.field(converter=_integers)
    walk_cost: float = attrs.field(converter=float)

    def mismatch(self, domain: Domain) -> str | None:
        """Returns a clause that says how the domain differs from this puzzle, or None if it does not."""
        if (self.shape, self.values) != (tuple(domain.state_shape), domain.packing.values):
            return "whose states have another size or shape"
        try:
            if self.move_count == len(domain.move_names):
                end, cost = domain.replay(Problem(domain, self.goal, self.goal), self.walk)
                if end == self.walk_end:
                    return None if math.isclose(cost, self.walk_cost) else "whose moves have other costs"
        except InvalidSolution:
            pass
        return "which has other moves"


@attrs.frozen(eq=False)
class Guide:
    """A trained network with its puzzle and its history: the contents of one .npz file."""

    network: Network
    puzzle: Puzzle
    training: list[dict[str, Any]]  # a record of each run that went into it

    def check_domain(self, domain: Domain, path: object) -> None:
        """Raises InputError if the guide is for another puzzle. `path` names it in the message."""
        if reason := self.puzzle.mismatch(domain):
            raise InputError(f"the guide {path} is for {quote(self.puzzle.name)}, not for {domain}, {reason}")

    def renaming_for(self, domain: Domain, goal: State) -> Renaming | None:
        """Returns a symmetry that turns this goal into the guide's own, or None if there is none."""
        own = goal if domain.has_goal_test else self.puzzle.goal
        return next(iter(domain.renamings(goal, own)), None)

    def check_goal(self, domain: Domain, goal: State, path: object) -> None:
        """Raises InputError unless the goal is the guide's own, or symmetric to it."""
        if self.renaming_for(domain, goal) is None:
            own, other = (domain.write(Problem(domain, state, state)) for state in (self.puzzle.goal, goal))
            served = f"the goal {quote(own, 160)} and any that is symmetric to it"
            raise InputError(f"the guide {path} is for {served}, not for {quote(other, 160)}")

    def save(self, path: Path) -> None:
        """Writes the guide atomically. The vectors are stored as 16-bit floats."""
        network = self.network
        about = {"puzzle": attrs.asdict(self.puzzle), "unit": network.unit, "training": self.training}
        with replacing(path) as file:
            arrays: Any = {"prices": network.prices, "vectors": network.vectors.astype(np.float16)}
            np.savez_compressed(file, format=np.array(FORMAT), about=np.array(json.dumps(about)), **arrays)

    @classmethod
    def load(cls, path: Path) -> "Guide":
        """Reads and validates a guide. Raises InputError if the file is missing, damaged or no guide."""
        try:
            with path.open("rb") as file:
                return cls._of(_arrays_in(file))
        except OSError as error:
            cause = error.strerror or f"it is damaged ({error})"
        except InputError as error:
            cause = str(error)
        except Exception as error:  # zipfile, zlib, numpy and json each have their own
            cause = f"it is damaged ({type(error).__name__}: {error})"
        raise InputError(f"cannot read the guide {path}: {' '.join(cause.split())[:200]}")

    @classmethod
    def _of(cls, arrays: dict[str, Any]) -> "Guide":
        if "format" not in arrays:
            raise InputError("it is no guide, since it has no format version")
        if (version := arrays["format"].item()) != FORMAT:
            raise InputError(f"it has format {quote(version)}, and this hsearch reads format {FORMAT}")
        if missing := {"about", "prices", "vectors"} - arrays.keys():
            raise InputError(f"it is damaged: {min(missing)} is missing")
        about = json.loads(arrays["about"].item())
        puzzle, unit = Puzzle(**about["puzzle"]), float(about["unit"])
        prices, vectors = (arrays[name].astype(np.float32, casting="same_kind") for name in ("prices", "vectors"))
        if prices.shape != (math.prod(puzzle.shape), puzzle.values) or vectors.shape != (*prices.shape, 2, LANES):
            raise InputError("it is damaged: its weights do not fit its puzzle")
        if not (0 < unit < math.inf and all((abs(array) < _MOST_WEIGHT).all() for array in (prices, vectors))):
            raise InputError("it is damaged: a weight is out of range, or not a number")
        if len(puzzle.goal) != len(prices) or not all(value in range(puzzle.values) for value in puzzle.goal):
            raise InputError("it is damaged: its goal does not fit its puzzle")
        return cls(Network(prices, vectors, unit), puzzle, [dict(record) for record in about["training"]])


def _arrays_in(file: Any) -> dict[str, Any]:
    """Returns the arrays of an .npz file, after checking that unpacking it cannot exhaust memory."""
    if not zipfile.is_zipfile(file):
        raise InputError("it is not an .npz file, or has been cut short")
    with zipfile.ZipFile(file) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_BYTES:
            raise InputError("it is larger than any guide")
    file.seek(0)
    with np.load(file, allow_pickle=False) as arrays:
        return dict(arrays)
