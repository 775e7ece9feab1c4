"""`train`, which runs the training threads, validates their network now and then, and saves the best."""

import logging
import math
import os
import random
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from hsearch import api
from hsearch.engine import probes
from hsearch.engine.limits import Limits
from hsearch.jit.memo import frozen_plugins
from hsearch.jit.modes import interpreting
from hsearch.jit.vectors import LANES
from hsearch.model.domain import Domain, Problem
from hsearch.model.heuristic import Heuristic
from hsearch.plugins import registry
from hsearch.support.errors import InputError, quote
from hsearch.support.files import unused
from hsearch.support.system import cores
from hsearch.tools.training.episodes import Actor
from hsearch.tools.training.guide import MOST_FEATURES, MOST_VALUES, Guide, Puzzle
from hsearch.tools.training.network import Network
from hsearch.tools.training.threads import TrainingThreads

log = logging.getLogger("hsearch")

_File = str | os.PathLike[str]

_USUAL_NAME = "guide.npz"
_HELD_OUT = 200  # instances; fewer where a state has over 50 numbers
_VALIDATION_WIDTH = 100
_WALK = 100  # the moves of the walk by which a guide recognises its puzzle
_VALIDATIONS = 20  # at most, unless the pauses would be too long; they take at most 1/20 of a core's time
_LONGEST_PAUSE = 60  # seconds between validations, and so the most that a crash can lose


@attrs.frozen
class Validation:
    """How a narrow beam search with the network did on the held-out instances."""

    seconds: float  # of training so far
    games: int  # the episodes so far; `--json` and the guide file have this name for them
    solved: int
    tried: int
    mean_cost: float | None  # of those that it solved

    def is_at_least(self, other: "Validation") -> bool:
        """Says whether this one solved more instances, or as many at no higher mean cost."""
        return (self.solved, -(self.mean_cost or 0)) >= (other.solved, -(other.mean_cost or 0))

    def __str__(self) -> str:
        mean = "" if self.mean_cost is None else f", at a mean cost of {self.mean_cost:,.2f}"
        return f"beam({_VALIDATION_WIDTH}) solves {self.solved} of {self.tried} held-out instances{mean}"


def train(
    instance: Any = None,
    *,
    out: str | os.PathLike[str] | None = None,
    time_limit: float = 60,
    seed: int | None = None,
    resume: str | os.PathLike[str] | None = None,
    progress: Callable[[Validation], None] | None = None,
    domain: str | Domain | None = None,
    **options: Any,
) -> Heuristic:
    """Learns a guide to one goal from the domain's rules alone, and returns the heuristic `learned` that reads it.

    The best guide so far is always on disk, so Ctrl-C ends training early and keeps it.

    Args:
        instance: An instance whose goal is to be learned: anything that `solve` takes. By default it is the domain's
            usual goal.
        out: The file to write. By default it is `resume`, or else a new file such as guide.npz.
        time_limit: The seconds to train, not counting set-up.
        seed: The seed of the first weights and the scrambles.
        resume: A guide to go on from: its file, or the heuristic that an earlier call returned.
        progress: A function that is called with each `Validation`.
        domain: The domain, as for `solve`.
        **options: Options of the domain, such as `size="4x4"`.

    Raises:
        InputError: The domain is too large, has no kernels or cannot be scrambled, or a file is unusable.
    """
    if not (progress is None or callable(progress)):
        raise InputError(f"progress must be a function, not {quote(progress)}")
    learned: Any = registry.find("heuristic", "learned", built_in=True)
    resume = resume.guide if isinstance(resume, learned) and resume.guide else resume
    if out is None and resume is None:
        out = unused(Path(_USUAL_NAME))  # a heuristic from an earlier call may still read the other
    trainer = Trainer(problem_for(instance, domain, options), out, time_limit, seed, resume)
    trainer.run(progress)
    return learned(trainer.out)


def problem_for(instance: Any, domain: str | Domain | None, options: dict[str, Any]) -> Problem:
    """Returns a problem with the goal to learn: the instance, or one that the domain generates."""
    if instance is not None:
        return api.one_problem(instance, domain, options)
    chosen = api.configure(domain, options)
    if type(chosen).generate is Domain.generate:
        raise InputError(f"{chosen} does not generate instances, so give one, whose goal is to be learned")
    return chosen.generate(random.Random(0), 0)


class Trainer:
    """One run of training. `best` is the validation of the guide that is in the file `out`."""

    def __init__(
        self, problem: Problem, out: _File | None, time_limit: float, seed: int | None, resume: _File | None
    ) -> None:
        _check_trainable(problem.domain)
        self._problem, self._seconds = problem, Limits(60 if time_limit is None else time_limit).time_limit or 0
        self._seed = random.randrange(10**9) if seed is None else seed
        for name in (out, resume):
            if not isinstance(name, str | os.PathLike | None):
                raise InputError(f"out and resume must be the names of files, not {quote(name)}")
        self._rng, self.out = random.Random(self._seed), Path(name := out or resume or _USUAL_NAME)
        if cause := _why_unwritable(os.fspath(name)):
            raise InputError(f"cannot write the guide {name}: {cause}")
        self._first = _untrained(problem, self._rng) if resume is None else _resumed(problem, Path(resume))
        self._replaces_another = self.out.exists() and not (resume and self.out.samefile(resume))
        self.best: Validation | None = None
        self.interrupted = False

    def run(self, progress: Callable[[Validation], None] | None) -> None:
        """Trains until the time is up or Ctrl-C is pressed, and calls `progress` with each validation."""
        with frozen_plugins():
            threads = TrainingThreads(self._problem, self._first.network, self._seconds, self._rng)
            rng = random.Random("held out")  # the same for every seed, so that guides can be compared
            count = max(min(_HELD_OUT, 50 * _HELD_OUT // len(self._problem.goal)), 20)
            self._held_out, self._actor = (
                threads.curriculum.held_out(count, rng),
                Actor(self._problem, _VALIDATION_WIDTH, rng),
            )
            self._validate(threads, 0, progress)
            try:
                self._train(threads, progress)
            except KeyboardInterrupt:
                self.interrupted = True
            with suppress(KeyboardInterrupt):
                self._validate(threads, min(threads.elapsed, self._seconds), progress)

    def _train(self, threads: TrainingThreads, progress: Callable[[Validation], None] | None) -> None:
        with threads.running():
            due = max(min(self._seconds / _VALIDATIONS, _LONGEST_PAUSE), 0.5)
            while threads.wait(0.1):
                log.debug(
                    "Training: %.0f of %g s, %s episodes", threads.elapsed, self._seconds, f"{threads.episodes:,}"
                )
                if due <= threads.elapsed < self._seconds - 0.5:
                    began = time.thread_time()
                    self._validate(threads, threads.elapsed, progress)
                    pause = max(self._seconds / _VALIDATIONS, _VALIDATIONS * (time.thread_time() - began), 0.5)
                    due = threads.elapsed + min(pause, _LONGEST_PAUSE)

    def _validate(
        self, threads: TrainingThreads, seconds: float, progress: Callable[[Validation], None] | None
    ) -> None:
        """Scores the latest network on the held-out instances, and saves it if it is the best so far."""
        network, episodes = threads.network, threads.episodes
        lengths, costs, _ = self._actor.run(threads.tables_of(network), self._held_out, _VALIDATION_WIDTH)
        solved = costs[lengths >= 0]
        validation = Validation(
            round(seconds, 1), episodes, len(solved), len(costs), float(solved.mean()) if len(solved) else None
        )
        if self.best is None or validation.is_at_least(self.best):
            self._save(network, validation)
        if progress:
            progress(validation)

    def _save(self, network: Network, validation: Validation) -> None:
        if self._replaces_another:
            aside = unused(self.out.with_name(f"{self.out.name}.old"))
            shutil.copyfile(self.out, aside)
            log.info("What %s held is now in %s", self.out, aside)
            self._replaces_another = False
        record = {"hsearch": metadata.version("hsearch"), "seed": self._seed, "time_limit": self._seconds}
        record |= {"cores": cores(), **attrs.asdict(validation)}
        Guide(network, self._first.puzzle, [*self._first.training, record]).save(self.out)
        self.best = validation


def _why_unwritable(name: str) -> str | None:
    path = Path(os.path.realpath(name))
    if name == "-" or name.endswith(("/", os.sep)) or (path.exists() and not path.is_file()):
        return "that is not the name of an ordinary file"
    if not path.parent.is_dir():
        return "its folder does not exist"
    return None if os.access(path.parent, os.W_OK) else "its folder is read-only"


def _check_trainable(domain: Domain) -> None:
    if domain._mode or interpreting():
        raise InputError("training needs compiled kernels, so it cannot be interpreted or take a plain Python problem")
    positions, values = domain.packing.length, domain.packing.values
    if values > MOST_VALUES or positions * values > MOST_FEATURES:
        raise InputError(
            f"{domain} is too large to learn: a state has {positions:,} numbers of {values:,} values, but a guide "
            f"takes at most {MOST_VALUES} values, and {MOST_FEATURES:,} for the two multiplied"
        )


def _untrained(problem: Problem, rng: random.Random) -> Guide:
    """Returns the guide that training starts from, which counts the positions that differ from the goal.

    Its vectors are small but not 0, since their gradients would then be 0 too.
    """
    puzzle, (positions, values) = _puzzle_of(problem), (problem.domain.packing.length, problem.domain.packing.values)
    prices = np.not_equal.outer(problem.goal, range(values)) & (not problem.domain.has_goal_test)
    vectors = np.random.default_rng(rng.getrandbits(64)).normal(
        0, 0.1 / math.sqrt(positions), (positions, values, 2, LANES)
    )
    unit = puzzle.walk_cost / len(puzzle.walk) if puzzle.walk_cost else 1.0
    return Guide(Network(prices.astype(np.float32), vectors.astype(np.float32), unit), puzzle, [])


def _resumed(problem: Problem, path: Path) -> Guide:
    """Loads a guide to go on from, renamed to this problem's goal."""
    guide, domain = Guide.load(path), problem.domain
    try:
        guide.check_domain(domain, path)
        guide.check_goal(domain, problem.goal, path)
    except InputError as error:
        raise InputError(f"{error}; to resume, give the domain, size and goal that it was trained with") from None
    renaming: Any = guide.renaming_for(domain, problem.goal)
    return Guide(guide.network.renamed(renaming), _puzzle_of(problem), guide.training)


def _puzzle_of(problem: Problem) -> Puzzle:
    """Describes a problem's puzzle, by a repeatable random walk from its goal."""
    domain, state, walk, cost, rng = problem.domain, problem.goal, list[int](), 0.0, random.Random(0)
    seen = {state}
    while len(walk) < _WALK and (steps := probes.successors(domain, state)):
        move, state, price = rng.choice([step for step in steps if step[1] not in seen] or steps)
        walk, cost = [*walk, move], cost + price
        seen.add(state)
    shape, values, move_count = domain.state_shape, domain.packing.values, len(domain.move_names)
    return Puzzle(str(domain), shape, values, move_count, problem.goal, walk, state, cost)
