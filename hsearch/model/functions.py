"""The decorator that makes a heuristic of one plain function of arrays."""

import math
import re
from collections.abc import Callable
from typing import Any, ClassVar, overload

import attrs
import numpy as np

from hsearch.jit import Bundle, Kernel, compile_kernel, guarded
from hsearch.jit.contracts import NUMBER, WHOLE, Form, fits, form_of_type
from hsearch.jit.intrinsics import set_at, shaped, stack_array
from hsearch.jit.modes import interpreting
from hsearch.model.arrays import argument_count, target_arrays
from hsearch.model.batched import BatchHeuristic
from hsearch.model.domain import Domain
from hsearch.model.estimator import Estimator
from hsearch.model.heuristic import Heuristic
from hsearch.model.packing import State
from hsearch.model.rules import data_of, rules_of
from hsearch.support.errors import PluginError


@attrs.frozen
class FunctionHeuristic(Heuristic):
    """The base of the classes that `heuristic` makes."""

    function: ClassVar[Kernel]
    version: str = attrs.field(default="", repr=False)  # any text; two with different versions share nothing

    def __call__(self, *arrays: Any) -> Any:
        """Calls the function as plain Python, which is the way to debug it."""
        return type(self).function(*arrays)

    def data(self, domain: Domain, target: State) -> Any:
        return data_of(domain), target_arrays(domain, target, type(self).function)

    def estimator(self, domain: Domain) -> Estimator:
        users, shape, (get, _) = _Function(type(self).function), domain.state_shape, domain.packing.accessors()
        rules, length = rules_of(domain), math.prod(shape)

        aimed = self.data(domain, (0,) * length)[1]
        home_shape = aimed[-1].shape

        def without_home(data: Any) -> Any:
            return (shaped(data[0], shape),)

        def with_home(data: Any) -> Any:
            return shaped(data[0], shape), shaped(data[1], home_shape)

        arrays = with_home if len(aimed) == 2 else without_home

        @guarded
        def heuristic_function(board: Any, data: Any) -> Any:
            return users.function(board, *data)

        integer_valued = False  # when interpreting, nothing says beforehand what it returns
        if not interpreting():
            from hsearch.jit.internals import result_type  # a run that compiles nothing does not import numba

            returns = result_type(compile_kernel(heuristic_function), np.zeros(shape, np.int64), aimed)
            integer_valued = form_of_type(returns) == WHOLE

        def start(data: Any, state: Any) -> Any:
            key, board = rules.pack(data[0], state), stack_array(length, shape)
            for index in range(length):
                set_at(board, index, get(key, index))
            return heuristic_function(board, arrays(data[1])) + 0  # which widens a truth value or a small type

        return Estimator(start, integer_valued=integer_valued)


@attrs.frozen
class _Function(Bundle):
    """Holds the user's function, so that what it returns is checked as a kernel's result is."""

    function: Kernel

    def demand(self, kernel: str, given: tuple[Form, ...], returned: Form) -> str | None:
        return None if fits(returned, NUMBER) else NUMBER


@overload
def heuristic(function: Kernel, /) -> FunctionHeuristic: ...
@overload
def heuristic(
    *,
    name: str | None = ...,
    admissible: bool = ...,
    consistent: bool = ...,
    domain: type[Domain] = ...,
    holds_backward: bool | None = ...,
) -> Callable[[Kernel], FunctionHeuristic]: ...
@overload
def heuristic(
    *,
    batch: bool,
    name: str | None = ...,
    admissible: bool = ...,
    consistent: bool = ...,
    domain: type[Domain] = ...,
    holds_backward: bool | None = ...,
) -> Callable[[Kernel], Heuristic]: ...
def heuristic(
    function: Kernel | None = None,
    /,
    *,
    name: str | None = None,
    admissible: bool = False,
    consistent: bool = False,
    domain: type[Domain] = Domain,
    batch: bool = False,
    holds_backward: bool | None = None,
) -> Any:
    """Makes a heuristic of `function(board, target)` or `function(board, target, home)`, named after the function.

    `board` and `target` are arrays of the domain's shape, and `home[value]` is the index of that value in `target`.
    The function is compiled into each search. `admissible`, `consistent` and `holds_backward` are your claims, as on
    `Heuristic`; `domain` is the class of domains that it understands.

    With `batch`, the function stays plain Python. It gets an array of many boards, and returns an array of
    estimates.
    """

    def decorate(function: Kernel) -> Heuristic:
        function = getattr(function, "py_func", function)
        if argument_count(function) not in (2, 3):
            raise PluginError("a heuristic must be a function of (board, target) or of (board, target, home)")
        label = name or function.__name__
        members = {
            "__module__": function.__module__,
            "__doc__": function.__doc__ or "",
            "function": staticmethod(function),
            "admissible": admissible or consistent,
            "consistent": consistent,
            "holds_backward": holds_backward,
            "domain": domain,
            **({"name": label} if label.isidentifier() else {}),
        }
        return type(re.sub(r"\W", "", function.__name__), (BatchHeuristic if batch else FunctionHeuristic,), members)()

    return decorate if function is None else decorate(function)
