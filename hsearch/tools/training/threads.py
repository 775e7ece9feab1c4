"""The threads that run episodes and learn from them."""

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
from hsearch.tools.training.episodes import Actor, Examples
from hsearch.tools.training.learner import Learner
from hsearch.tools.training.network import Network, Tables

_LEAST_WIDTH, _MOST_WIDTH = 64, 256  # of the beam, which widens so that it keeps finding better paths than the guide
_WIDENING = 50_000  # the width grows with the square root of the episodes, in units of this many
_RATE = 0.002  # the learning rate at first; it falls as the time runs out
_LAST_RATE = 0.02  # as a share of the first
_WARM_UP = 200  # batches over which the rate rises, so that a resumed guide is not shaken apart
_REUSE = 2  # how often an example is trained on, if the learner keeps up
_ROUND = 4096  # the examples that a thread aims to collect before it offers to learn
_MOST_EPISODES = 256  # in a round


class TrainingThreads:
    """Trains a network for some seconds, with a thread on every core.

    Each thread runs a round of episodes, and then trains on the new examples unless another thread is already doing so.
    `network` is always the latest network, and `episodes` counts those that have been run.
    """

    def __init__(self, problem: Problem, network: Network, seconds: float, rng: random.Random) -> None:
        self._problem, self._seconds, self._rng = problem, seconds, rng
        self.curriculum, self._learner = Curriculum(problem), Learner(problem, network, rng.getrandbits(64))
        self.network, self.episodes, self._batches, self._backlog = network, 0, 0, 0.0
        self._tables, self._new_examples = self.tables_of(network), list[Examples]()
        self._learning, self._counting, self._stopping = threading.Lock(), threading.Lock(), threading.Event()
        self._jobs: list[Future[None]] = []
        self._learner.train_batch(0)  # compiles in this thread, which hears Ctrl-C

    @property
    def elapsed(self) -> float:
        """The seconds since the threads started."""
        return time.perf_counter() - self._started

    def tables_of(self, network: Network) -> Tables:
        """Returns a network in the form that kernels take, for this problem's goal."""
        domain = self._problem.domain
        return network.tables(domain, None if domain.has_goal_test else self._problem.goal)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Runs the threads until the time is up or the `with` block ends."""
        self._started = time.perf_counter()
        with ThreadPoolExecutor(cores()) as pool:
            try:
                self._jobs = [pool.submit(self._work, random.Random(self._rng.random())) for _ in range(cores())]
                yield
            finally:
                self._stopping.set()

    def wait(self, seconds: float) -> bool:
        """Waits up to `seconds`, and says whether training goes on. A thread's exception is raised here."""
        finished, busy = wait(self._jobs, seconds, FIRST_EXCEPTION)
        for job in finished:
            job.result()
        return bool(busy)

    def _has_time(self) -> bool:
        return self.elapsed < self._seconds and not self._stopping.is_set()

    def _work(self, rng: random.Random) -> None:
        with frozen_plugins():
            actor, count = Actor(self._problem, _MOST_WIDTH, rng), 8
            while self._has_time():
                width = min(int(_LEAST_WIDTH * math.sqrt(1 + self.episodes / _WIDENING)), _MOST_WIDTH)
                outcome = actor.run(self._tables, self.curriculum.next_starts(count, rng), width)
                with self._counting:
                    self.curriculum.note(outcome)
                    self.episodes += count
                    self._new_examples.append(outcome.examples)
                count = min(count * _ROUND // max(len(outcome.examples.left), _ROUND // 2) + 1, _MOST_EPISODES)
                if self._learning.acquire(blocking=False):  # if another thread is learning, this one runs more episodes
                    try:
                        self._learn()
                    finally:
                        self._learning.release()

    def _learn(self) -> None:
        """Trains on as many batches as the new examples call for, and publishes the new network."""
        with self._counting:
            new, self._new_examples = self._new_examples, []
        batch = self._learner.batch
        for examples in new:
            self._learner.remember(examples)
            self._backlog = min(self._backlog + _REUSE * len(examples.left), batch + 8 * _REUSE * _ROUND)
        while self._backlog >= batch and self._has_time():
            self._backlog, self._batches = self._backlog - batch, self._batches + 1
            share = max(1 - self.elapsed / self._seconds, _LAST_RATE) * min(self._batches / _WARM_UP, 1)
            self._learner.train_batch(_RATE * share)
        self.network = self._learner.network()
        self._tables = self.tables_of(self.network)
