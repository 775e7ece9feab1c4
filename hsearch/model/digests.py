"""The digest of a task, by which checkpoints, benchmark rows and workers tell whether it is still the same one.

A built-in plugin counts by its expression and the files that it reads, so that a checkpoint outlasts an upgrade.
A user's plugin counts by the kernels and the data that it gives.
"""

from typing import Any

import attrs
import numpy as np
import xxhash

from hsearch.jit.fingerprints import Recipe, UsersBehaviour
from hsearch.jit.memo import remembering
from hsearch.jit.stamps import Contents
from hsearch.model.domain import Domain, Problem
from hsearch.model.heuristic import Heuristic, data_for_target, estimator_of, terms_of
from hsearch.model.inheritance import defining_class
from hsearch.model.packing import State
from hsearch.model.rules import data_of, given_rules
from hsearch.support.errors import InputError
from hsearch.support.origins import is_built_in
from hsearch.support.reads import file_digest, recording_reads


def of_task(problem: Problem, heuristic: Heuristic) -> str:
    """The digest of a problem and a heuristic.

    It leaves out which built-in plugins they are, since a checkpoint may go on with larger tables. Those who need
    that add it.
    """
    domain = problem.domain
    ends = [_spelled(problem.start), _spelled(problem.goal)]
    terms = (
        files_read_by(one, domain) if is_built_in(one) else _of_own(one, domain, problem.goal)
        for one in terms_of(heuristic)
    )
    return _hashed(ends, _of_domain(domain), list(filter(None, terms)))


def _spelled(state: Any) -> object:
    """A state as something that can be hashed. One in plain Python may be any object, whose repr holds an address."""
    is_numbers = isinstance(state, tuple) and all(isinstance(value, int | np.integer) for value in state)
    return list(map(int, state)) if is_numbers else Recipe(state).digest


def _hashed(*values: object) -> str:
    return xxhash.xxh3_128_hexdigest(repr(values).encode())


@remembering(by_mode=False)
def _of_domain(domain: Domain) -> str:
    if is_built_in(domain):
        return ""
    try:
        kernels = attrs.astuple(given_rules(domain))
    except (InputError, NotImplementedError):  # it has none
        return Contents(domain).digest
    automaton = None if is_built_in(defining_class(type(domain), "move_automaton")) else domain.move_automaton()
    return UsersBehaviour(kernels, data_of(domain), len(domain.move_names), automaton).digest


@remembering(by_mode=False)
def files_read_by(term: Heuristic, domain: Domain) -> list[str]:
    """The digest of each file that a heuristic reads as it is resolved, such as a learned one's weights."""
    with recording_reads() as paths:
        term.resolve(domain)
    with recording_reads() as domains_own:
        _of_domain(domain)
    return sorted(str(file_digest(path)) for path in paths - domains_own)


@remembering(by_mode=False)
def _of_own(term: Heuristic, domain: Domain, target: State) -> str:
    if term.has_scratch_data:  # which may hold anything, so it counts by what it is made from
        with recording_reads(spy=True) as paths:
            term.data(domain, target)
        return _hashed(Contents(term).digest, sorted(str(file_digest(path)) for path in paths))
    estimator = estimator_of(term, domain)
    kernels = estimator.start, estimator.step, estimator.value
    return UsersBehaviour(kernels, data_for_target(term, domain, target), term.scale, term.admissible).digest
