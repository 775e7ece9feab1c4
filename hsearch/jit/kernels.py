"""The entry points that make a function ready to run, compiled or interpreted as the current mode says."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

from hsearch.jit.closures import Kernel
from hsearch.jit.inspection import only_version
from hsearch.jit.interpreter import interpreted
from hsearch.jit.memo import remembered
from hsearch.jit.modes import Mode, mode

F = TypeVar("F", bound=Kernel)


def guarded(function: F) -> F:
    """A decorator that lets a kernel, and what it calls, create arrays and lists, and checks its indices and divisions.

    Such a kernel is slower, since it also counts references to arrays.
    """
    function.guarded = True  # type: ignore[attr-defined]
    return function


def compile_kernel(function: Any) -> Kernel:
    """Returns `function` as native code, which runs without the GIL, or when interpreting, as equivalent Python."""
    return _kernel(function)


def _kernel(function: Any, variant: Hashable = None, as_written: bool = False) -> Kernel:
    if mode() is Mode.PLAIN:
        return function
    if mode() is Mode.INTERPRETED:
        return interpreted(function, as_written)
    from hsearch.jit.compiler import compiled  # a run that compiles nothing does not import numba

    return compiled(function, mode() is Mode.CHECKED, variant)


def kernel_for(function: Any, kinds: tuple[type, ...]) -> Kernel:
    """Like `compile_kernel`, for a search's loop. It is remembered, and built-in code is interpreted as it is written.

    There is a separate kernel for each `kinds`, the arguments' classes. Each then usually has a single compiled
    version, which `direct` needs.
    """
    variants = _variants(function)
    if kinds not in variants:
        variants[kinds] = _kernel(function, kinds, as_written=True)
    return variants[kinds]


@remembered
def _variants(function: Kernel) -> dict[tuple[type, ...], Kernel]:
    """The dict in which `kernel_for` keeps a function's kernels. A changed function gets a new one."""
    return {}


def loaded(kernel: Kernel, args: Sequence[Any]) -> Kernel:
    """Returns the kernel, ready for these arguments, so that its first call is no slower than a later one."""
    if getattr(kernel, "overloads", None) == {}:
        from hsearch.jit.internals import load_for  # numba is imported already, since this is one of its functions

        return load_for(kernel, args)
    return kernel


def direct(kernel: Kernel) -> Kernel:
    """Returns a faster way to call a kernel again, with arguments of the same types as in its first call.

    It skips numba's dispatch on types, which takes microseconds. A kernel with several versions is returned as it is.
    """
    return only_version(kernel) or kernel


@remembered
def kernel_of(compose: Callable[..., Kernel], *parts: Any) -> Kernel:
    """Returns `compile_kernel(compose(*parts))`, and remembers it for as long as the parts are unchanged."""
    return compile_kernel(compose(*parts))


@remembered
def kernel_as_written(compose: Callable[..., Kernel], *parts: Any) -> Kernel:
    """Like `kernel_of`, for a built-in kernel that needs no rewriting to be interpreted; see `interpreter`."""
    return _kernel(compose(*parts), as_written=True)
