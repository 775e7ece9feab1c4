"""Binds plugins to each other once, and not once for each instance."""

from collections.abc import Callable
from typing import Any

from hsearch.domain import Domain, Rules
from hsearch.heuristic import Estimator, Heuristic
from hsearch.jit import Kernel, compile_kernel
from hsearch.memo import remembered
from hsearch.packing import State


@remembered
def rules_of(domain: Domain) -> Rules:
    return domain.rules()


@remembered
def data_of(domain: Domain) -> Any:
    return domain.data()


@remembered
def estimator_of(heuristic: Heuristic, domain: Domain) -> Estimator:
    return heuristic.estimator(domain)


@remembered
def data_toward(heuristic: Heuristic, domain: Domain, target: State) -> Any:
    return heuristic.data(domain, target)


@remembered
def kernel_of(compose: Callable[..., Kernel], *parts: Any) -> Kernel:
    """The compiled form of the function that `compose(*parts)` returns."""
    return compile_kernel(compose(*parts))
