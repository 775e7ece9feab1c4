"""Every run of an experiment, each with a key that says what would make its row out of date."""

from collections import Counter
from typing import Any, NamedTuple

import attrs

from hsearch.jit.memo import frozen_plugins
from hsearch.model import digests
from hsearch.model.domain import Domain, Problem
from hsearch.model.heuristic import Heuristic
from hsearch.solving.solver import Solver
from hsearch.support.errors import InputError
from hsearch.tools.benchmark import provenance
from hsearch.tools.benchmark.experiment import Experiment


class Setup(NamedTuple):
    """What many runs share. Workers get the list of these once."""

    domain: Domain
    solver: Solver  # with its search and heuristic chosen


class Task(NamedTuple):
    key: str
    suite: str
    position: int  # in the suite, from 1; unlike an id it is never repeated
    configuration: str
    setup: int
    problem: Problem

    def order(self) -> tuple[Any, ...]:
        """What a worker needs of it."""
        return self.setup, self.problem.start, self.problem.goal, self.problem.id


class Plan:
    def __init__(self, experiment: Experiment) -> None:
        self.experiment = experiment
        self.code = provenance.Code()
        self.setups: list[Setup] = []
        self.tasks: list[Task] = []
        self.skipped: Counter[tuple[str, str, str]] = Counter()  # runs, by suite, configuration and reason
        self._known: dict[tuple[Any, ...], tuple[int, str]] = {}
        with frozen_plugins():
            for suite, problems in experiment.suites.items():
                for name, solver in experiment.configurations.items():
                    for position, problem in enumerate(problems, 1):
                        self._add(suite, name, solver, position, problem)
        if not self.tasks:
            raise InputError(f"nothing in the experiment can run: {next(iter(self.skipped))[2]}")

    def _add(self, suite: str, name: str, solver: Solver, position: int, problem: Problem) -> None:
        try:
            search, heuristic = solver.choose(problem)
        except InputError as error:
            self.skipped[suite, name, str(error)] += 1
            return
        domain = problem.domain
        identity = name, id(domain), id(search), id(heuristic)
        if identity not in self._known:
            code = self.code.of(domain, search, heuristic)
            stamp = provenance.digest(domain.identity(), str(search), str(heuristic), solver.limits, code)
            self._known[identity] = len(self.setups), stamp
            self.setups.append(Setup(domain, attrs.evolve(solver, search=search, heuristic=heuristic)))
        setup, stamp = self._known[identity]
        key = provenance.digest(suite, name, position, problem.id, problem.optimal, stamp, _digest(problem, heuristic))
        self.tasks.append(Task(key, suite, position, name, setup, problem))

    def row(self, task: Task, outcome: dict[str, Any]) -> dict[str, Any]:
        labels = {"suite": task.suite, "configuration": task.configuration, "position": task.position}
        return labels | outcome | {"known_optimal": task.problem.optimal, "key": task.key}


def _digest(problem: Problem, heuristic: Heuristic) -> str:
    try:
        return digests.of_task(problem, heuristic)
    except Exception as error:  # the run will fail in the same way, and its row will say so
        return repr((problem.start, problem.goal, error))
