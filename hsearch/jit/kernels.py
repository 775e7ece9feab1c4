"""The entry points that make a function ready to run, compiled or interpreted as the current mode says."""

from collections.abc import Callable
from typing import Any, TypeVar

from hsearch.jit import internals
from hsearch.jit.closures import Kernel
from hsearch.jit.compiler import compiled
from hsearch.jit.memo import remembered
from hsearch.jit.modes import Mode, interpreting, mode

F = TypeVar("F", bound=Kernel)


def guarded(function: F) -> F:
    """A decorator that lets a kernel, and what it calls, create arrays and lists, and checks its indices and divisions.

    Such a kernel is slower, since it also counts references to arrays.
    """
    function.guarded = True  # type: ignore[attr-defined]
    return function


def compile_kernel(function: Any) -> Kernel:
    """Returns `function` as native code, which runs without the GIL, or when interpreting, as equivalent Python."""
    if mode() is Mode.PLAIN:
        return function
    if mode() is Mode.INTERPRETED:
        from hsearch.jit.interpreter import interpreted  # a compiled run must not wait for `bytecode` to load

        return interpreted(function)
    return compiled(function, checked=mode() is Mode.CHECKED)


def kernel_for(function: Any, kinds: tuple[type, ...]) -> Kernel:
    """Like `compile_kernel`, but remembered, and with a separate kernel for each `kinds`, the arguments' classes.

    Each of these kernels then usually has a single compiled version, which `direct` needs.
    """
    variants = _variants(function)
    if kinds not in variants:
        variants[kinds] = (
            compile_kernel(function) if interpreting() else compiled(function, mode() is Mode.CHECKED, kinds)
        )
    return variants[kinds]


@remembered
def _variants(function: Kernel) -> dict[tuple[type, ...], Kernel]:
    """The dict in which `kernel_for` keeps a function's kernels. A changed function gets a new one."""
    return {}


def direct(kernel: Kernel) -> Kernel:
    """Returns a faster way to call a kernel again, with arguments of the same types as in its first call.

    It skips numba's dispatch on types, which takes microseconds. A kernel with several versions is returned as it is.
    """
    return internals.only_version(kernel) or kernel


@remembered
def kernel_of(compose: Callable[..., Kernel], *parts: Any) -> Kernel:
    """Returns `compile_kernel(compose(*parts))`, and remembers it for as long as the parts are unchanged."""
    return compile_kernel(compose(*parts))
