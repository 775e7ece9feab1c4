"""Every use of numba's private API.

numba's own disk cache cannot serve composed kernels: it checks one source file, lets closures of one
name share an index, and trusts what it reads. So compiled code is saved and loaded here, under our keys.
"""

import pickle
from collections.abc import Callable
from typing import Any

import numba
from numba.core import compiler, serialize
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.extending import _Intrinsic

from hsearch import stopwatch


def _options(guarded: bool) -> dict[str, Any]:
    return {
        "_nrt": guarded,
        "boundscheck": guarded,
        "error_model": "python" if guarded else "numpy",
        "no_cfunc_wrapper": True,
    }


def inlined(function: Any, guarded: bool) -> Any:
    """A part of a kernel. Without reference counting, arrays pass between parts for free."""
    return numba.njit(function, forceinline=True, no_cpython_wrapper=True, **_options(guarded))


def compile_to_bytes(function: Any, argument_types: tuple[Any, ...], guarded: bool) -> bytes:
    dispatcher = numba.njit(function, nogil=True, **_options(guarded))
    dispatcher.compile(argument_types)
    with global_compiler_lock:
        result = dispatcher.overloads[argument_types]
        if result.library.has_dynamic_globals:
            raise numba.TypingError("a kernel refers to a global array of over 1 MB; pass it in `data`")
        return serialize.dumps(result._reduce())


def dispatcher(function: Any, obtain: Callable[[tuple[Any, ...]], bytes]) -> Callable[..., Any]:
    """A callable that asks `obtain` for the code whenever it meets new argument types."""
    front = numba.njit(function)

    def load(*args: Any) -> Any:
        argument_types = tuple(front.typeof_pyval(arg) for arg in args)
        with stopwatch.setting_up():
            code = obtain(argument_types)
            with global_compiler_lock:
                if argument_types in front.overloads:
                    return front.overloads[argument_types].entry_point  # another thread was first
                # Loading needs the runtime alone; a full refresh of the context would triple its time.
                rtsys.initialize(cpu_target.target_context)
                front.add_overload(compiler.CompileResult._rebuild(cpu_target.target_context, *pickle.loads(code)))
        return front.overloads[argument_types].entry_point

    front._compile_for_args = load
    return front


def result_type(kernel: Any, *args: Any) -> Any:
    """What a kernel would return for these arguments, without calling it."""
    kernel._compile_for_args(*args)
    return kernel.overloads[tuple(kernel.typeof_pyval(arg) for arg in args)].signature.return_type


def processor() -> str:
    """What the compiled code depends on besides its source."""
    return repr(cpu_target.target_context.codegen().magic_tuple())


def python_source(value: Any) -> Any:
    """The Python function behind a jitted function or an intrinsic, or None."""
    if isinstance(value, Dispatcher):
        return value.py_func
    return value._defn if isinstance(value, _Intrinsic) else None


def is_jitted(value: Any) -> bool:
    return isinstance(value, Dispatcher)


def has_overload(function: Any) -> bool:
    """Whether someone has told numba how to compile this function, as with `overload`."""
    with global_compiler_lock:
        cpu_target.typing_context.refresh()
        return cpu_target.typing_context._get_global_type(function) is not None


def stack_slot(builder: Any, value_type: Any) -> Any:
    """Room on the stack, made once for a call of the function and not once for each turn of a loop."""
    with builder.goto_entry_block():
        builder.position_at_start(builder.block)
        return builder.alloca(value_type)


def array_over(context: Any, builder: Any, array_type: Any, data: Any, shape: Any) -> Any:
    """A contiguous array of words that does not own its memory."""
    sides = [builder.extract_value(shape, axis) for axis in range(array_type.ndim)]
    strides = [context.get_constant(numba.intp, 8)]
    for side in sides[:0:-1]:
        strides.insert(0, builder.mul(strides[0], side))
    array = context.make_array(array_type)(context, builder)
    context.populate_array(array, data=data, shape=sides, strides=strides, itemsize=strides[-1], meminfo=None)
    return array._getvalue()
