"""The digest of a task, by which checkpoints, benchmark rows and workers tell whether it is still the same one.

A built-in plugin counts by its expression and the files that it reads, so that a checkpoint outlasts an upgrade.
A user's plugin counts by the kernels and the data that it gives.
"""

import attrs
import xxhash

from hsearch.interfaces.domain import Domain
from hsearch.interfaces.heuristic import Heuristic, data_toward, estimator_of, terms_of
from hsearch.interfaces.packing import State
from hsearch.interfaces.problem import Problem
from hsearch.interfaces.rules import data_of, given_rules
from hsearch.jit.fingerprints import Recipe, UsersBehaviour
from hsearch.jit.memo import remembering
from hsearch.jit.stamps import Contents
from hsearch.support.errors import InputError
from hsearch.support.origins import is_built_in
from hsearch.support.reads import file_digest, recording_reads


def of_task(problem: Problem, heuristic: Heuristic) -> str:
    """It leaves out which built-in plugins these are, since a checkpoint may go on with larger tables."""
    domain = problem.domain
    if domain.is_plain:
        return _hashed(domain.identity(), Recipe(problem.start).digest)  # a state's repr may hold an address
    ends = [list(map(int, state)) for state in (problem.start, problem.goal)]
    terms = (
        files_read_by(one, domain) if is_built_in(one) else _of_own(one, domain, problem.goal)
        for one in terms_of(heuristic)
    )
    return _hashed(ends, _of_domain(domain), list(filter(None, terms)))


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
    return UsersBehaviour(kernels, data_of(domain), len(domain.move_names)).digest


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
    if term.has_scratch_data:  # which may hold anything
        return Contents(term).digest
    estimator = estimator_of(term, domain)
    kernels = estimator.start, estimator.step, estimator.value
    return UsersBehaviour(kernels, data_toward(term, domain, target), term.scale, term.admissible).digest
