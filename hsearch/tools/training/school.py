"""Threads that play games and learn from them, with one learner among them."""

import math
import random
import threading
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager

from hsearch.jit.memo import frozen_plugins
from hsearch.model.domain import Problem
from hsearch.support.system import cores
from hsearch.tools.training.curriculum import Curriculum
from hsearch.tools.training.games import Lessons, Player
from hsearch.tools.training.learner import Learner
from hsearch.tools.training.network import Network, Tables

_LEAST_WIDTH, _MOST_WIDTH = 64, 256  # of the beam that plays; a better guide needs a better teacher
_WIDENING = 50_000  # games
_RATE = 0.002
_LAST_RATE = 0.02  # as a share of the first
_WARMING = 200  # batches over which the rate rises, so that a resumed guide is not shaken apart
_REUSE = 2  # how often a lesson is studied, if the learner keeps up
_ROUND = 4096  # lessons
_MOST_GAMES = 256  # in a round


class School:
    def __init__(self, problem: Problem, network: Network, seconds: float, rng: random.Random) -> None:
        self._problem, self._seconds, self._rng = problem, seconds, rng
        self.curriculum, self._learner = Curriculum(problem), Learner(problem, network, rng.getrandbits(64))
        self.network, self.games, self._batches, self._owed = network, 0, 0, 0.0
        self._tables, self._new_lessons = self.tables_of(network), list[Lessons]()
        self._studying, self._counting, self._closing = threading.Lock(), threading.Lock(), threading.Event()
        self._jobs: list[Future[None]] = []
        self._learner.study(0)  # compiles in this thread, which hears Ctrl-C

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._opened

    def tables_of(self, network: Network) -> Tables:
        domain = self._problem.domain
        return network.tables(domain, None if domain.has_goal_test else self._problem.goal)

    @contextmanager
    def open(self) -> Iterator[None]:
        """Within it, every core plays and learns until the time is up."""
        self._opened = time.perf_counter()
        with ThreadPoolExecutor(cores()) as pool:
            try:
                self._jobs = [pool.submit(self._work, random.Random(self._rng.random())) for _ in range(cores())]
                yield
            finally:
                self._closing.set()

    def wait(self, seconds: float) -> bool:
        """Says whether there is time left. What a thread has raised is raised here."""
        finished, busy = wait(self._jobs, seconds, FIRST_EXCEPTION)
        for job in finished:
            job.result()
        return bool(busy)

    def _is_open(self) -> bool:
        return self.elapsed < self._seconds and not self._closing.is_set()

    def _work(self, rng: random.Random) -> None:
        with frozen_plugins():
            player, count = Player(self._problem, _MOST_WIDTH, rng), 8
            while self._is_open():
                width = min(int(_LEAST_WIDTH * math.sqrt(1 + self.games / _WIDENING)), _MOST_WIDTH)
                outcome = player.play(self._tables, self.curriculum.next_games(count, rng), width)
                with self._counting:
                    self.curriculum.note(outcome)
                    self.games += count
                    self._new_lessons.append(outcome.lessons)
                count = min(count * _ROUND // max(len(outcome.lessons.left), _ROUND // 2) + 1, _MOST_GAMES)
                if self._studying.acquire(blocking=False):  # if another thread is at it, this one plays on
                    try:
                        self._study()
                    finally:
                        self._studying.release()

    def _study(self) -> None:
        with self._counting:
            new, self._new_lessons = self._new_lessons, []
        batch = self._learner.batch
        for lessons in new:
            self._learner.remember(lessons)
            self._owed = min(self._owed + _REUSE * len(lessons.left), batch + 8 * _REUSE * _ROUND)
        while self._owed >= batch and self._is_open():
            self._owed, self._batches = self._owed - batch, self._batches + 1
            share = max(1 - self.elapsed / self._seconds, _LAST_RATE) * min(self._batches / _WARMING, 1)
            self._learner.study(_RATE * share)
        self.network = self._learner.network()
        self._tables = self.tables_of(self.network)
