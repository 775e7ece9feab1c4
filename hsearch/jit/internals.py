"""Every use of numba's private API, kept in one module so that a new version of numba needs changes only here.

pyproject.toml pins numba's minor version because of it. The numbered sections can be read apart. Each does something
that the public API cannot:

    1. The compiler's pipeline    compile faster, fold a structure's constants, and let users' integers overflow
    2. Parts and kernels          turn off reference counting, and get hold of the machine code
    3. Saving and loading         cache a kernel under our own key, and call it without dispatch
    4. numba's objects            find the Python source of what users have decorated
    5. Users' overloads           find code that only numba's registry refers to
    6. Intrinsics                 give one function both a Python body and LLVM code; add vectors and `unfold`
    7. Structures                 give named tuples methods and constants

A *kernel* here is the outermost function, which Python calls, and a *part* is a function that is inlined into one.
"""

import dis
import io
import pickle
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import cache
from types import FunctionType, SimpleNamespace
from typing import Any, NamedTuple, TypeAlias

import numba
import numpy as np
from llvmlite import ir as llvm
from numba import types
from numba.core import cgutils, codegen, compiler, imputils, interpreter, ir, ir_utils, serialize, untyped_passes
from numba.core.ccallback import CFunc
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import register_pass
from numba.core.datamodel import models
from numba.core.dispatcher import Dispatcher
from numba.core.errors import NumbaNotImplementedError
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.core.typing import templates
from numba.core.typing.typeof import typeof_impl
from numba.extending import _Intrinsic, lower_builtin, lower_getattr, register_model
from numba.np import numpy_support
from numba.np.ufunc.dufunc import DUFunc

from hsearch.jit.inspection import is_known as is_known
from hsearch.jit.inspection import is_native as is_native
from hsearch.support import stopwatch
from hsearch.support.origins import is_installed, is_library

# The classes of numba that other modules name in annotations.
TypingContext: TypeAlias = numba.core.typing.Context
TargetContext: TypeAlias = numba.core.base.BaseContext
Signature: TypeAlias = numba.core.typing.Signature


# 1. The compiler's pipeline
#
# numba turns bytecode into its own IR, infers types, lowers the IR to LLVM, and optimises that in a "library". We
# replace the first step, to mend `:=` and fold a structure's constants, and the library, to optimise only once.


class _KeepsSharedValues(interpreter.Interpreter):
    """numba's reader of bytecode, with a fix for `:=`.

    numba renames a temporary after the variable that it is stored in, even if `:=` uses the temporary a second time.
    """

    def _remove_unused_temporaries(self) -> None:
        body = self.current_block.body
        mentions = Counter(variable.name for step in body for variable in step.list_vars())
        mentions.update(self.dfainfo.outgoing_phis.values())
        self._shared = [step.value for step in body if hasattr(step, "value") and mentions[_target(step)] > 2]
        super()._remove_unused_temporaries()

    def _var_used_in_binop(self, name: str, value: Any) -> bool:
        """numba asks this before it renames, and True keeps it from doing so."""
        return any(value is shared for shared in self._shared) or super()._var_used_in_binop(name, value)


def _target(step: Any) -> str | None:
    return getattr(getattr(step, "target", None), "name", None)


@register_pass(mutates_CFG=True, analysis_only=False)
class _Translate(untyped_passes.TranslateByteCode):
    """Replaces numba's first pass, which turns bytecode into its IR."""

    _name = "hsearch_translate_bytecode"

    def run_pass(self, state: compiler.StateDict) -> bool:
        may_share = dis.opmap["COPY"] in state["func_id"].code.co_code[::2]
        reader = _KeepsSharedValues if may_share else interpreter.Interpreter
        state["func_ir"] = reader(state["func_id"]).interpret(state["bc"])
        if state.args and (members := getattr(getattr(state.args[0], "instance_class", None), MEMBERS, None)):
            _fold_constants(state["func_ir"], members)
        return True


def _fold_constants(function: ir.FunctionIR, members: "Members") -> None:
    """Makes globals of the constants that a method reads from `self`, so that numba drops the branches not taken."""
    steps = [step for block in function.blocks.values() for step in block.find_insts(ir.Assign)]
    if len(function._definitions[this := function.arg_names[0]]) > 1:
        return
    for step in steps:
        read = step.value
        is_member = getattr(read, "op", None) == "getattr" and read.value.name == this and read.attr in members.names
        if is_member and isinstance(constant := members.linked(read.attr), int):
            step.value = ir.Global(read.attr, constant, read.loc)
    function._definitions = ir_utils.build_definitions(function.blocks)


class _Pipeline(compiler.Compiler):
    """numba's usual passes, with `_Translate` in place of its own first one."""

    def define_pipelines(self) -> Any:
        (passes,) = super().define_pipelines()
        passes.passes[:] = [
            (_Translate if step is untyped_passes.TranslateByteCode else step, text) for step, text in passes.passes
        ]
        passes.finalize()
        return [passes]


class _KernelPipeline(_Pipeline):
    """The pipeline for a kernel. It keeps the object code, so that it can be saved."""

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _KernelLibrary(self.state, function)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _KernelLibrary(codegen.JITCodeLibrary):
    """Holds a kernel's LLVM code, and optimises it once, after its parts have been linked in."""

    def __init__(self, state: compiler.StateDict, function: Any) -> None:
        super().__init__(state.targetctx.codegen(), function.__qualname__)
        self._wraps_around = hasattr(function, "wraps_around")

    def add_ir_module(self, module: Any) -> None:
        """Drops LLVM's assumption of no signed overflow (`nsw`) from users' code, whose hashes may overflow."""
        for function in module.functions if self._wraps_around else ():
            for step in (step for block in function.blocks for step in block.instructions):
                if "nsw" in step.flags:
                    step.flags.remove("nsw")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        """Skips the passes over single functions, since those over the linked module repeat their work."""
        module.data_layout = self._codegen._data_layout


class _PartLibrary(_KernelLibrary):
    """Holds a part's LLVM code as it was lowered. To optimise a part, or make machine code of it, would waste time.

    The exception is a part in a mutual recursion, which is called through its address and so must be loaded.
    """

    _loaded = False

    @property
    def codegen(self) -> Any:
        return self._codegen if self._loaded or not self._finalized else SimpleNamespace(set_env=lambda *_: None)

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._loaded = _calls_by_address(self._final_module)
        if self._loaded:
            super()._finalize_final_module()
        self._finalized = True


def _calls_by_address(module: Any) -> bool:
    """Whether the LLVM module calls a function through its address, as mutually recursive functions do."""
    return any(variable.name.startswith(codegen.RuntimeLinker.PREFIX) for variable in module.global_variables)


# 2. Compiling parts and kernels

compiling = global_compiler_lock  # numba's compiler is not thread-safe

_ARITHMETIC = "fastmath", "error_model"  # the options of `numba.njit` that change results
_in_use: list[Dispatcher] = []  # never freed, since code may hold the address of an array that its function owns


class Code(NamedTuple):
    """A kernel's machine code, ready to be saved or loaded."""

    pieces: tuple[Any, ...]  # the arguments of numba's `CompileResult._rebuild`
    portable: bool  # whether another process can load it


def _options(guarded: bool, checked: bool) -> dict[str, Any]:
    """The options for `numba.njit`. `_nrt` is numba's runtime, which allocates arrays and counts references."""
    return {
        "_nrt": guarded,
        "boundscheck": guarded or checked,
        "error_model": "python" if guarded or checked else "numpy",
        "no_cfunc_wrapper": True,
    }


def part(
    function: Any, guarded: bool, checked: bool, verify: Callable[[Any, Any], None], like: Dispatcher | None = None
) -> Dispatcher:
    """Returns a numba function that is always inlined into its callers, and cannot be called from Python.

    Unless it is guarded it counts no references, so arrays pass between parts for free. `verify` is called with the
    types of its arguments and of its result. `like` is the user's own numba function, if it was one, whose options are
    kept.
    """

    class Pipeline(_Pipeline):
        def compile_extra(self, function: Any) -> Any:
            self.state.library = _PartLibrary(self.state, function)
            try:
                return super().compile_extra(function)
            finally:  # even a part that cannot be lowered may have been typed
                if self.state.return_type is not None:
                    verify(self.state.args, self.state.return_type)

    options = _options(guarded, checked)
    if like is not None:
        options |= {name: like.targetoptions[name] for name in _ARITHMETIC if name in like.targetoptions}
        options["locals"] = like.locals
    return numba.njit(function, forceinline=True, no_cpython_wrapper=True, pipeline_class=Pipeline, **options)


def keep_signatures(copy: Dispatcher, jitted: Dispatcher) -> None:
    """Gives a part the signatures that the user stated for `jitted`, since they convert arguments and results."""
    if jitted is not None and (signatures := stated_signatures(jitted)):
        for signature in signatures:
            copy.compile(signature)
        copy.disable_compile()


def compile_whole(function: Any, argument_types: tuple[types.Type, ...], guarded: bool, checked: bool) -> Code:
    """Compiles a linked kernel, with all its parts, for these argument types."""
    kernel = numba.njit(function, nogil=True, pipeline_class=_KernelPipeline, **_options(guarded, checked))
    kernel.compile(argument_types)
    with global_compiler_lock:
        result = kernel.overloads[argument_types]
        holds_addresses = result.library.has_dynamic_globals or _calls_by_address(result.library._final_module)
        _in_use.append(kernel)
        return Code(result._reduce(), portable=not holds_addresses)


# 3. Saving, loading and calling compiled code
#
# numba's own disk cache cannot serve composed kernels: it checks one source file, lets closures of one name share an
# index, and trusts what it reads. So the code is pickled here, and `compiler` stores it under a key of ours.


def dumps(code: Code, classes: list[type]) -> bytes:
    """Pickles compiled code. Each of `classes` is stored as its index, since a user's may not be importable."""

    class Pickler(serialize.NumbaPickler):
        def persistent_id(self, value: Any) -> int | None:
            return classes.index(value) if isinstance(value, type) and value in classes else None

    Pickler(stream := io.BytesIO(), protocol=4).dump(code.pieces)
    return stream.getvalue()


def loads(stored: Any, classes: list[type]) -> Code:
    """Unpickles what `dumps` made. `classes` are this process's own, in the same order."""

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, index: int) -> type:
            return classes[index]

    return Code(Unpickler(io.BytesIO(stored)).load(), portable=True)


_type_of_any_array = typeof_impl.dispatch(np.ndarray)


@typeof_impl.register(np.ndarray)
def _type_of_array(array: Any, context: Any) -> types.Type:
    """numba's own rule, without its test for a masked array, whose import would add 15 ms to every command."""
    if type(array) is np.ndarray:
        with suppress(NumbaNotImplementedError):
            kind, layout = numpy_support.from_dtype(array.dtype), numpy_support.map_layout(array)
            return types.Array(kind, array.ndim, layout, readonly=not array.flags.writeable)
    return _type_of_any_array(array, context)


def dispatcher(function: Any, obtain: Callable[[tuple[Any, ...]], Code | bytes]) -> Callable[..., Any]:
    """Returns a numba function that never compiles, but asks `obtain` for code whenever it meets new argument types."""
    front = numba.njit(function)

    def load(*args: Any) -> Any:
        argument_types = tuple(front.typeof_pyval(arg) for arg in args)
        if argument_types not in front.overloads:
            with stopwatch.setting_up():
                code = obtain(argument_types)
                pieces = (loads(code, []) if isinstance(code, bytes) else code).pieces
                with global_compiler_lock:
                    if argument_types not in front.overloads:  # unless another thread was first
                        # Loading needs the runtime alone; a full refresh of the context would triple its time.
                        rtsys.initialize(cpu_target.target_context)
                        front.add_overload(compiler.CompileResult._rebuild(cpu_target.target_context, *pieces))
        return front.overloads[argument_types].entry_point

    front._compile_for_args = load
    return front


def only_version(kernel: Any) -> Callable[..., Any] | None:
    """Returns the entry point of a kernel that has been loaded for exactly one set of types, and otherwise None."""
    versions = getattr(kernel, "overloads", {})
    return (
        next(iter(dict.values(versions))).entry_point if len(versions) == 1 else None
    )  # an OrderedDict would hash keys


def load_for(kernel: Any, args: Sequence[Any]) -> Callable[..., Any]:
    """Returns the entry point of a kernel's version for these arguments, which it compiles or loads."""
    return kernel._compile_for_args(*args)


def result_type(kernel: Any, *args: Any) -> types.Type:
    """Returns the numba type of a kernel's result for these arguments. It compiles the kernel, but does not call it."""
    load_for(kernel, args)
    return kernel.overloads[tuple(kernel.typeof_pyval(arg) for arg in args)].signature.return_type


def processor() -> str:
    """Text that identifies the processor that numba compiles for, with its features."""
    return repr(cpu_target.target_context.codegen().magic_tuple())


def settings() -> str:
    """Text that identifies the processor, and those of numba's settings that change the machine code."""
    names = "OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT"
    return repr([processor(), *(getattr(numba.config, name, None) for name in names)])


# 4. Looking into numba's objects
#
# A plugin may use `njit`, `vectorize`, `cfunc` or `jitclass`. Linking and fingerprints need the Python behind them.


class Insides(NamedTuple):
    """The values that one of numba's objects is made of, for a fingerprint to follow."""

    parts: tuple[Any, ...]
    complete: bool  # whether the parts determine all that a kernel takes from the object


def insides(value: Any) -> Insides | None:
    """Takes one of numba's functions or types apart. Returns None for any other value."""
    if isinstance(value, Dispatcher):
        options = [value.targetoptions.get(name) for name in _ARITHMETIC], value.locals, stated_signatures(value)
        return Insides((value.py_func, repr(options)), True)
    if isinstance(value, DUFunc):
        return Insides((vectorized_function(value), value.types if value._frozen else ()), False)
    if isinstance(value, CFunc | _Intrinsic):
        return Insides((python_source(value),), is_library(python_source(value)))
    if isinstance(value, types.BaseTuple):
        return Insides((getattr(value, "instance_class", None), *value), True)
    if isinstance(value, types.EnumMember):
        return Insides((value.instance_class,), True)
    if isinstance(value, types.Omitted):
        return Insides((value.value,), True)
    if isinstance(value, types.Array):
        return Insides((value.dtype, value.ndim, value.layout, value.mutable, value.aligned), True)
    if isinstance(value, types.ListType | types.DictType):
        return Insides((value.key,), True)
    if isinstance(value, types.Type):
        plain = types.Number, types.Boolean, types.NoneType, types.Record, types.UnicodeType, types.RangeType
        return Insides((str(value),), isinstance(value, plain))
    return None


def python_source(value: Any) -> Any:
    """The Python function behind a jitted function, a C callback or an intrinsic, or None."""
    if isinstance(value, Dispatcher):
        return value.py_func
    return value._pyfunc if isinstance(value, CFunc) else value._defn if isinstance(value, _Intrinsic) else None


def python_class(cls: type) -> type:
    """The class as its author wrote it, if it is a jitclass."""
    return cls.__bases__[0] if isinstance(getattr(cls, "class_type", None), types.ClassType) else cls


def vectorized_function(value: Any) -> FunctionType | None:
    """The Python function behind a `numba.vectorize` function, or None for any other value."""
    return value._dispatcher.py_func if isinstance(value, DUFunc) else None


def vectorized_like(model: DUFunc, function: FunctionType) -> DUFunc:
    """Applies `numba.vectorize` to a function, with the signatures and the identity of `model`."""
    signatures = [result.signature for result in model._dispatcher.overloads.values()] if model._frozen else []
    return numba.vectorize(signatures, identity=model.identity)(function)


def stated_signatures(jitted: Dispatcher) -> list[Signature]:
    """The signatures that the user gave to `numba.njit`, if any."""
    return [] if jitted._can_compile else jitted.nopython_signatures


def is_jitted(value: Any) -> bool:
    return isinstance(value, Dispatcher)


def is_intrinsic(value: Any) -> bool:
    return isinstance(value, _Intrinsic)


# 5. Finding users' overloads
#
# With `overload` and `register_jitable`, a user tells numba to compile code that a kernel never refers to. Only numba's
# registry shows it, and a fingerprint that missed it would load stale code.


def is_jitable(function: Any) -> bool:
    """Whether the function was decorated with `register_jitable`, so that numba compiles its own body."""
    return id(function) in _extensions().jitable


def overloads_of(function: Any) -> list[Any] | None:
    """The functions that were registered with `overload` to implement this one, or None if there are none."""
    found = _extensions().functions.get(id(function))
    return found and [getattr(template, "_overload_func", None) for template in found]


def extensions_of_libraries(names: Collection[str], values: list[Any]) -> list[Any]:
    """Returns users' overloads of libraries' methods, functions and operators that some code may use.

    `names` and `values` are those that the code refers to. Overloads of operators always count, since they have no
    name.
    """
    return [
        template._overload_func
        for name, target, template in _extensions().foreign
        if name in names or name is None or any(value is target for value in values)
    ]


def forget_overloads() -> None:
    """Makes numba compile users' overloads again. It would keep each with the values that its globals first had."""
    with global_compiler_lock:
        found = _extensions()
        for template in [*(one for some in found.functions.values() for one in some), *(t for *_, t in found.foreign)]:
            getattr(template, "_impl_cache", {}).clear()


class _Extensions:
    """An index of what users have added to numba's registry. The registry only grows, so `update` reads its end."""

    def __init__(self) -> None:
        self.jitable: set[int] = set()  # the ids of the functions under `register_jitable`
        self.functions: dict[int, list[Any]] = defaultdict(list)  # the templates of each overloaded function, by its id
        # Overloads of what libraries define: its name (None for an operator), the thing itself, and the template.
        self.foreign: list[tuple[str | None, Any, Any]] = []
        self.read = 0, 0  # how many of the registry's globals and attributes have been seen

    def update(self) -> None:
        registry = templates.builtin_registry
        values, attributes = registry.globals[self.read[0] :], registry.attributes[self.read[1] :]
        self.read = self.read[0] + len(values), self.read[1] + len(attributes)
        for target, kind in values:
            for template in getattr(kind, "templates", ()):
                self._note(target, template, getattr(template, "_overload_func", None))
        for template in attributes:
            if (source := getattr(template, "_overload_func", None)) and not is_library(source):
                self.foreign.append((template._attr, None, template))

    def _note(self, target: Any, template: Any, source: Any) -> None:
        if isinstance(target, FunctionType) and not is_library(target):
            if source and source.__qualname__.startswith("register_jitable."):
                self.jitable.add(id(target))
            elif not is_native(target):
                self.functions[id(target)].append(template)
        elif source and not is_library(source):
            is_operator = getattr(target, "__module__", None) == "_operator" and not is_installed(source)
            self.foreign.append((None if is_operator else getattr(target, "__name__", ""), target, template))


_registered = _Extensions()


def _extensions() -> _Extensions:
    registry = templates.builtin_registry
    if _registered.read != (len(registry.globals), len(registry.attributes)):
        with global_compiler_lock:
            _registered.update()
    return _registered


# 6. Intrinsics
#
# Helpers for `lowering` and `vectors`, and the two types that they add to numba. A type needs a "model", which says how
# LLVM holds its values.

Values: TypeAlias = Sequence[llvm.Value]
Emitter: TypeAlias = Callable[[TargetContext, llvm.IRBuilder, Signature, Values], llvm.Value]  # writes the instructions
Lowered: TypeAlias = tuple[Signature, Emitter]


def make_native(function: Any, typer: Callable[..., Lowered], literal: bool) -> None:
    """Makes a function an intrinsic: Python runs its body, and compiled code runs what `typer` emits.

    With `literal`, `typer` sees constant arguments as literal types, and can read their values.
    """
    function.native = True
    template = templates.make_intrinsic_template(function, typer, function.__name__, prefer_literal=literal)
    templates.infer_global(function, types.Function(template))


def stack_slot(builder: llvm.IRBuilder, value_type: llvm.Type) -> llvm.Value:
    """Reserves room on the stack in the function's entry block, so that a loop does not reserve it on every turn."""
    with builder.goto_entry_block():
        builder.position_at_start(builder.block)
        return builder.alloca(value_type)


def array_over(
    context: TargetContext, builder: llvm.IRBuilder, array_type: types.Array, data: llvm.Value, shape: llvm.Value
) -> llvm.Value:
    """Makes a contiguous array of 64-bit words over the memory at `data`, which it does not own."""
    sides = [builder.extract_value(shape, axis) for axis in range(array_type.ndim)]
    strides = [context.get_constant(numba.intp, 8)]
    for side in sides[:0:-1]:
        strides.insert(0, builder.mul(strides[0], side))
    array = context.make_array(array_type)(context, builder)
    context.populate_array(array, data=data, shape=sides, strides=strides, itemsize=strides[-1], meminfo=None)
    return array._getvalue()


def check_index(context: TargetContext, builder: llvm.IRBuilder, index: llvm.Value, length: llvm.Value) -> None:
    """Emits a check that raises IndexError unless `0 <= index < length`, if this code checks its indices."""
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, index, length)


class Vector(types.Type):
    """The numba type of a SIMD vector of `lanes` numbers; see `vectors`."""

    def __init__(self, dtype: types.Number, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"Vector({dtype} x {lanes})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Vector) -> None:
        super().__init__(manager, kind, llvm.VectorType(manager[kind.dtype].get_value_type(), kind.lanes))

    def get_data_type(self) -> Any:
        return llvm.LiteralStructType([self.be_type], packed=True)  # so that a tuple that holds it needs no padding

    def as_data(self, builder: llvm.IRBuilder, value: llvm.Value) -> llvm.Value:
        return builder.insert_value(self.get_data_type()(llvm.Undefined), value, 0)

    def from_data(self, builder: llvm.IRBuilder, value: llvm.Value) -> llvm.Value:
        return builder.extract_value(value, 0)


class Unfolding(types.SimpleIterableType):
    """The numba type of the iterable that `intrinsics.unfold` returns."""

    def __init__(self, step: types.Type, subject: types.Type, signature: Signature) -> None:
        self.step, self.subject = step, subject
        super().__init__(f"Unfolding({step}, {subject})", _Unfolder(step, subject, signature))


class _Unfolder(types.SimpleIteratorType):
    """The type of the iterator over an `Unfolding`. Its cursor is on the stack."""

    def __init__(self, step: types.Type, subject: types.Type, signature: Signature) -> None:
        self.step, self.subject, self.signature = step, subject, signature
        super().__init__(f"Unfolder({step}, {subject})", signature.return_type[0])


@register_model(Unfolding)
@register_model(_Unfolder)
class _UnfoldingModel(models.StructModel):
    def __init__(self, manager: Any, kind: types.Type) -> None:
        cursor = types.int64 if isinstance(kind, Unfolding) else types.EphemeralPointer(types.int64)
        super().__init__(manager, kind, [("step", kind.step), ("subject", kind.subject), ("cursor", cursor)])

    def get_return_type(self) -> Any:
        return self.get_value_type()  # as it is, since a record cannot be returned in any other way

    def as_return(self, builder: llvm.IRBuilder, value: llvm.Value) -> llvm.Value:
        return value

    from_return = as_return

    def traverse(self, builder: llvm.IRBuilder) -> list[Any]:
        return []  # it borrows its arrays, so even code that counts references must not count these

    def traverse_types(self) -> list[Any]:
        return [self.fe_type]


@lower_builtin("getiter", Unfolding)
def _start_unfolding(context: TargetContext, builder: llvm.IRBuilder, signature: Signature, args: Values) -> Any:
    given = context.make_helper(builder, signature.args[0], args[0])
    iterator = context.make_helper(builder, signature.return_type)
    iterator.step, iterator.subject = given.step, given.subject
    iterator.cursor = cgutils.alloca_once_value(builder, given.cursor)
    return iterator._getvalue()


@lower_builtin("iternext", _Unfolder)
@imputils.iternext_impl(imputils.RefType.UNTRACKED)
def _unfold_one(
    context: TargetContext, builder: llvm.IRBuilder, signature: Signature, args: Values, result: Any
) -> None:
    kind = signature.args[0]
    iterator = context.make_helper(builder, kind, args[0])
    cursor = builder.load(iterator.cursor)
    result.set_valid(more := cgutils.is_not_null(builder, cursor))
    with builder.if_then(more):
        pair = context.get_function(kind.step, kind.signature)(builder, [iterator.step, iterator.subject, cursor])
        result.yield_(builder.extract_value(pair, 0))
        builder.store(builder.extract_value(pair, 1), iterator.cursor)


# 7. The methods and constants of structures
#
# A structure reaches a kernel as a named tuple (see `structure`), of which numba knows only the fields. These hooks
# resolve any other attribute through the `Members` of the tuple's class.

MEMBERS = "_linked_members"  # the attribute of a named tuple's class that holds its `Members`


class Members(NamedTuple):
    """The methods and constants of a structure, which are linked only when a kernel uses them."""

    names: frozenset[str]
    linked: Callable[[str], Any]  # gives the stand-in for the member of a name
    aliases: tuple[tuple[str, int], ...] = ()  # other names for fields, each with its field's index


def _field_index(kind: types.Type, name: str) -> int | None:
    """The index of a named tuple's field, given its name or an alias, or None if it has no such field."""
    if name in kind.fields:
        return kind.fields.index(name)
    return dict(getattr(getattr(kind.instance_class, MEMBERS, None), "aliases", ())).get(name)


class _Method(types.BoundFunction):
    """The numba type of `structure.method`. At run time its value is the structure itself."""

    def __init__(self, function: Any, this: Any) -> None:
        self.function, self.this = types.Dispatcher(function), this
        types.Opaque.__init__(self, f"Method({self.function} of {this})")

    @property
    def key(self) -> Any:
        return self.function, self.this

    def unify(self, context: TypingContext, other: Any) -> None:
        return None

    def get_call_type(self, context: TypingContext, args: Any, keywords: Any) -> Any:
        # With literal types, the method would be compiled again for each constant argument.
        keywords = {name: types.unliteral(kind) for name, kind in dict(keywords).items()}
        return self.function.get_call_type(context, (self.this, *map(types.unliteral, args)), keywords).as_method()

    def get_impl_key(self, signature: Signature) -> Any:
        return self.function.get_impl_key(signature)


register_model(_Method)(lambda manager, kind: manager[kind.this])


@templates.infer_getattr
class _MemberTypes(templates.AttributeTemplate):
    """Tells numba's type inference the type of a structure's method, constant or alias."""

    key = types.BaseNamedTuple

    def generic_resolve(self, kind: types.Type, name: str) -> Any:
        members = getattr(kind.instance_class, MEMBERS, None)
        if members is not None and name in dict(members.aliases):
            _lower_constant(name)
            return kind[_field_index(kind, name)]
        if members is None or name not in members.names:
            return None
        member = members.linked(name)
        if is_jitted(member):
            return _Method(member, kind)
        _lower_constant(name)
        return self.context.resolve_value_type(member)


@cache
def _lower_constant(name: str) -> None:
    """Tells numba, once for each name, how to emit the reading of a structure's constant or alias."""

    @lower_getattr(types.BaseNamedTuple, name)
    def constant(context: TargetContext, builder: llvm.IRBuilder, kind: types.Type, value: Any) -> Any:
        if (field := _field_index(kind, name)) is not None:  # this registration catches other named tuples too
            return imputils.impl_ret_borrowed(context, builder, kind[field], builder.extract_value(value, field))
        member = getattr(kind.instance_class, MEMBERS).linked(name)
        member_type = context.typing_context.resolve_value_type(member)
        if isinstance(member_type, types.Dummy):
            return context.get_dummy_value()
        return context.get_constant_generic(builder, member_type, member)

    cpu_target.target_context.refresh()
