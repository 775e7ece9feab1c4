"""Expands an experiment into the list of its runs."""

from collections import Counter
from typing import Any, NamedTuple

import attrs

from hsearch.jit.memo import frozen_plugins
from hsearch.model import digests
from hsearch.model.domain import Domain, Problem
from hsearch.model.heuristic import Heuristic
from hsearch.model.types import State
from hsearch.solving.solver import Solver
from hsearch.support.errors import InputError
from hsearch.tools.benchmark import provenance
from hsearch.tools.benchmark.experiment import Experiment

Order = tuple[int, State, State, int | str]  # the index of a setup, and a problem's start, goal and id
Outcome = dict[str, Any]  # the fields of a run's result, and its heuristic's `estimate` at the start
Row = dict[str, Any]  # an outcome, with the labels and the key of its task


class Setup(NamedTuple):
    """A domain and a solver, which many runs share. Each worker gets the list of setups once."""

    domain: Domain
    solver: Solver  # with its search and heuristic chosen


class Task(NamedTuple):
    """One run: one configuration on one instance."""

    key: str  # changes with anything that would make the run's row out of date
    suite: str
    position: int  # in the suite, from 1; unlike an id it is never repeated
    configuration: str
    setup: int  # an index into `Plan.setups`
    problem: Problem

    def order(self) -> Order:
        """Returns the part of the task that is sent to a worker."""
        return self.setup, self.problem.start, self.problem.goal, self.problem.id


class Plan:
    """Every run of an experiment. A configuration that cannot run on an instance is counted in `skipped`."""

    def __init__(self, experiment: Experiment) -> None:
        self.experiment = experiment
        self.code = provenance.Code()
        self.setups: list[Setup] = []
        self.tasks: list[Task] = []
        self.skipped: Counter[tuple[str, str, str]] = Counter()  # runs, by suite, configuration and reason
        self._known: dict[tuple[str, int, int, int], tuple[int, str]] = {}  # each setup's index and digest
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

    def row(self, task: Task, outcome: Outcome) -> Row:
        """Returns the row that is stored for a finished task."""
        labels = {"suite": task.suite, "configuration": task.configuration, "position": task.position}
        return labels | outcome | {"known_optimal": task.problem.optimal, "key": task.key}


def _digest(problem: Problem, heuristic: Heuristic) -> str:
    try:
        return digests.of_task(problem, heuristic)
    except Exception as error:  # the run will fail in the same way, and its row will say so
        return repr((problem.start, problem.goal, error))
