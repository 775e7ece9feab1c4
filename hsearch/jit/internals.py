"""Every use of numba's private API.

numba's own disk cache cannot serve composed kernels: it checks one source file, lets closures of one
name share an index, and trusts what it reads. So compiled code is saved and loaded here, under our keys.
"""

import dis
import io
import pickle
from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from functools import cache
from types import FunctionType, SimpleNamespace
from typing import Any, NamedTuple

import numba
from llvmlite import ir as llvm
from numba import types
from numba.core import cgutils, codegen, compiler, imputils, interpreter, ir, ir_utils, serialize, untyped_passes
from numba.core.ccallback import CFunc
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import register_pass
from numba.core.datamodel import models
from numba.core.dispatcher import Dispatcher
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.core.typing import templates
from numba.extending import _Intrinsic, lower_builtin, lower_getattr, register_model
from numba.np.ufunc.dufunc import DUFunc

from hsearch.support import stopwatch
from hsearch.support.origins import is_installed, is_library

# Compiling

compiling = global_compiler_lock


class Code(NamedTuple):
    """A compiled kernel, ready to be loaded."""

    pieces: tuple[Any, ...]
    portable: bool  # whether another process can load it


class _KeepsSharedValues(interpreter.Interpreter):
    """numba renames a temporary after the variable that it is stored in, even if `:=` uses it a second time."""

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
    _name = "hsearch_translate_bytecode"

    def run_pass(self, state: Any) -> bool:
        may_share = dis.opmap["COPY"] in state["func_id"].code.co_code[::2]
        reader = _KeepsSharedValues if may_share else interpreter.Interpreter
        state["func_ir"] = reader(state["func_id"]).interpret(state["bc"])
        if state.args and (members := getattr(getattr(state.args[0], "instance_class", None), MEMBERS, None)):
            _fold_constants(state["func_ir"], members)
        return True


def _fold_constants(function: Any, members: "Members") -> None:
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
    def define_pipelines(self) -> Any:
        (passes,) = super().define_pipelines()
        passes.passes[:] = [
            (_Translate if step is untyped_passes.TranslateByteCode else step, text) for step, text in passes.passes
        ]
        passes.finalize()
        return [passes]


class _WholePipeline(_Pipeline):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _WholeLibrary(self.state, function)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _WholeLibrary(codegen.JITCodeLibrary):
    def __init__(self, state: Any, function: Any) -> None:
        super().__init__(state.targetctx.codegen(), function.__qualname__)
        self._wraps_around = hasattr(function, "wraps_around")

    def add_ir_module(self, module: Any) -> None:
        """numba lets LLVM assume that no signed number overflows, but a user's hash function counts on it."""
        for function in module.functions if self._wraps_around else ():
            for step in (step for block in function.blocks for step in block.instructions):
                if "nsw" in step.flags:
                    step.flags.remove("nsw")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        """Leaves all to the passes over the linked module, which would do it again."""
        module.data_layout = self._codegen._data_layout


class _PartLibrary(_WholeLibrary):
    """Holds a part's code as it was lowered. To optimise each part, and make machine code of it, is wasted time."""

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
    """Functions that call each other in a ring do."""
    return any(variable.name.startswith(codegen.RuntimeLinker.PREFIX) for variable in module.global_variables)


def _options(guarded: bool, checked: bool) -> dict[str, Any]:
    return {
        "_nrt": guarded,
        "boundscheck": guarded or checked,
        "error_model": "python" if guarded or checked else "numpy",
        "no_cfunc_wrapper": True,
    }


def part(function: Any, guarded: bool, checked: bool, verify: Callable[[Any, Any], None], like: Any = None) -> Any:
    """A function to be inlined into kernels. Without reference counting, arrays pass between parts for free.

    `verify` sees the types that it takes and returns. `like` is the user's own numba function, if it was one.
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


def inlined(function: Any, guarded: bool) -> Any:
    return part(function, guarded, False, lambda *_: None)


def keep_signatures(copy: Any, jitted: Any) -> None:
    """Stated types convert a function's arguments and its result, so its copy needs them too."""
    if jitted is not None and (signatures := stated_signatures(jitted)):
        for signature in signatures:
            copy.compile(signature)
        copy.disable_compile()


def compile_whole(function: Any, argument_types: tuple[Any, ...], guarded: bool, checked: bool) -> Code:
    whole = numba.njit(function, nogil=True, pipeline_class=_WholePipeline, **_options(guarded, checked))
    whole.compile(argument_types)
    with global_compiler_lock:
        result = whole.overloads[argument_types]
        holds_addresses = result.library.has_dynamic_globals or _calls_by_address(result.library._final_module)
        _in_use.append(whole)
        return Code(result._reduce(), portable=not holds_addresses)


def compile_to_bytes(function: Any, argument_types: tuple[Any, ...], guarded: bool) -> bytes:
    return dumps(compile_whole(function, argument_types, guarded, False), [])


def dumps(code: Code, classes: list[type]) -> bytes:
    """Classes go by their place in the list. A user's may have no name that another process could import."""

    class Pickler(serialize.NumbaPickler):
        def persistent_id(self, value: Any) -> int | None:
            return classes.index(value) if isinstance(value, type) and value in classes else None

    Pickler(stream := io.BytesIO(), protocol=4).dump(code.pieces)
    return stream.getvalue()


def loads(stored: Any, classes: list[type]) -> Code:
    class Unpickler(pickle.Unpickler):
        def persistent_load(self, place: int) -> type:
            return classes[place]

    return Code(Unpickler(io.BytesIO(stored)).load(), portable=True)


def dispatcher(function: Any, obtain: Callable[[tuple[Any, ...]], Code | bytes]) -> Callable[..., Any]:
    """A callable that asks `obtain` for the code whenever it meets new argument types."""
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
    """The code of a kernel that has been loaded for just one set of types."""
    versions = getattr(kernel, "overloads", {})
    return next(iter(dict.values(versions))).entry_point if len(versions) == 1 else None  # its own `values` hashes


def result_type(kernel: Any, *args: Any) -> Any:
    """What a kernel would return for these arguments, without calling it."""
    kernel._compile_for_args(*args)
    return kernel.overloads[tuple(kernel.typeof_pyval(arg) for arg in args)].signature.return_type


def processor() -> str:
    return repr(cpu_target.target_context.codegen().magic_tuple())


def settings() -> str:
    """What the compiled code depends on besides its source."""
    names = "OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT"
    return repr([processor(), *(getattr(numba.config, name, None) for name in names)])


_in_use: list[Any] = []  # code that holds an array's address needs the function that holds the array


# What users make with numba

_ARITHMETIC = "fastmath", "error_model"  # the options that change results


class Insides(NamedTuple):
    parts: tuple[Any, ...]
    complete: bool  # whether they are all that a kernel takes from it


def insides(value: Any) -> Insides | None:
    """What one of numba's objects is made of."""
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
    return value._dispatcher.py_func if isinstance(value, DUFunc) else None


def vectorized_like(model: Any, function: FunctionType) -> Any:
    signatures = [result.signature for result in model._dispatcher.overloads.values()] if model._frozen else []
    return numba.vectorize(signatures, identity=model.identity)(function)


def stated_signatures(jitted: Any) -> list[Any]:
    return [] if jitted._can_compile else jitted.nopython_signatures


def is_jitted(value: Any) -> bool:
    return isinstance(value, Dispatcher)


def is_intrinsic(value: Any) -> bool:
    return isinstance(value, _Intrinsic)


def is_known(builtin: Any) -> bool:
    """Whether a function in C stands alone, and is not a method of some object."""
    return type(getattr(builtin, "__self__", None)).__name__ in ("module", "NoneType")


def has_overload(function: Any) -> bool:
    """Whether someone has told numba how to compile this function, as with `overload`."""
    return is_jitable(function) or overloads_of(function) is not None


def is_jitable(function: Any) -> bool:
    return id(function) in _extensions().jitable


def overloads_of(function: Any) -> list[Any] | None:
    """The functions that say how to compile this one, if its own body does not."""
    found = _extensions().functions.get(id(function))
    return found and [getattr(template, "_overload_func", None) for template in found]


def extensions_of_libraries(names: Collection[str], values: list[Any]) -> list[Any]:
    """The overloads by which users have added to numba's methods, operators or functions, if the code may use them."""
    return [
        template._overload_func
        for name, target, template in _extensions().foreign
        if name in names or name is None or any(value is target for value in values)
    ]


def forget_overloads() -> None:
    """numba keeps each overload as it first compiled it, with the values that its globals had then."""
    with global_compiler_lock:
        found = _extensions()
        for template in [*(one for some in found.functions.values() for one in some), *(t for *_, t in found.foreign)]:
            getattr(template, "_impl_cache", {}).clear()


class _Extensions:
    """What has been registered with numba from outside it."""

    def __init__(self) -> None:
        self.jitable: set[int] = set()
        self.functions: dict[int, list[Any]] = defaultdict(list)
        self.foreign: list[tuple[str | None, Any, Any]] = []  # a name by which code reaches it; None for an operator
        self.read = 0, 0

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


# Functions that are lowered by hand


def make_native(function: Any, typer: Callable[..., Any], literal: bool) -> None:
    """Lets compiled code call a Python function, which `typer` types and lowers as an intrinsic's would."""
    function.native = True
    template = templates.make_intrinsic_template(function, typer, function.__name__, prefer_literal=literal)
    templates.infer_global(function, types.Function(template))


def is_native(value: Any) -> bool:
    return isinstance(value, FunctionType) and hasattr(value, "native")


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


def check_index(context: Any, builder: Any, index: Any, length: Any) -> None:
    """Raises IndexError unless `0 <= index < length`, in code that checks its indices."""
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, index, length)


class Vector(types.Type):
    """What the functions in `vectors` work on."""

    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"Vector({dtype} x {lanes})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Vector) -> None:
        super().__init__(manager, kind, llvm.VectorType(manager[kind.dtype].get_value_type(), kind.lanes))

    def get_data_type(self) -> Any:
        return llvm.LiteralStructType([self.be_type], packed=True)  # so that a tuple that holds it needs no padding

    def as_data(self, builder: Any, value: Any) -> Any:
        return builder.insert_value(self.get_data_type()(llvm.Undefined), value, 0)

    def from_data(self, builder: Any, value: Any) -> Any:
        return builder.extract_value(value, 0)


class Unfolding(types.SimpleIterableType):
    """What `intrinsics.unfold` gives."""

    def __init__(self, step: Any, subject: Any, signature: Any) -> None:
        self.step, self.subject = step, subject
        super().__init__(f"Unfolding({step}, {subject})", _Unfolder(step, subject, signature))


class _Unfolder(types.SimpleIteratorType):
    def __init__(self, step: Any, subject: Any, signature: Any) -> None:
        self.step, self.subject, self.signature = step, subject, signature
        super().__init__(f"Unfolder({step}, {subject})", signature.return_type[0])


@register_model(Unfolding)
@register_model(_Unfolder)
class _UnfoldingModel(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        cursor = types.int64 if isinstance(kind, Unfolding) else types.EphemeralPointer(types.int64)
        super().__init__(manager, kind, [("step", kind.step), ("subject", kind.subject), ("cursor", cursor)])

    def get_return_type(self) -> Any:
        return self.get_value_type()  # as it is, since a record cannot be returned in any other way

    def as_return(self, builder: Any, value: Any) -> Any:
        return value

    from_return = as_return

    def traverse(self, builder: Any) -> list[Any]:
        return []  # it borrows its arrays, so even code that counts references must not count these

    def traverse_types(self) -> list[Any]:
        return [self.fe_type]


@lower_builtin("getiter", Unfolding)
def _start_unfolding(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    given = context.make_helper(builder, signature.args[0], args[0])
    iterator = context.make_helper(builder, signature.return_type)
    iterator.step, iterator.subject = given.step, given.subject
    iterator.cursor = cgutils.alloca_once_value(builder, given.cursor)
    return iterator._getvalue()


@lower_builtin("iternext", _Unfolder)
@imputils.iternext_impl(imputils.RefType.UNTRACKED)
def _unfold_one(context: Any, builder: Any, signature: Any, args: Any, result: Any) -> None:
    kind = signature.args[0]
    iterator = context.make_helper(builder, kind, args[0])
    cursor = builder.load(iterator.cursor)
    result.set_valid(more := cgutils.is_not_null(builder, cursor))
    with builder.if_then(more):
        pair = context.get_function(kind.step, kind.signature)(builder, [iterator.step, iterator.subject, cursor])
        result.yield_(builder.extract_value(pair, 0))
        builder.store(builder.extract_value(pair, 1), iterator.cursor)


# The methods and constants of structures

MEMBERS = "_linked_members"  # the attribute of a named tuple's class that holds its `Members`


class Members(NamedTuple):
    names: frozenset[str]
    linked: Callable[[str], Any]
    aliases: tuple[tuple[str, int], ...] = ()  # other names for fields, each with its field's index


def _field_index(kind: Any, name: str) -> int | None:
    if name in kind.fields:
        return kind.fields.index(name)
    return dict(getattr(getattr(kind.instance_class, MEMBERS, None), "aliases", ())).get(name)


class _Method(types.BoundFunction):
    def __init__(self, function: Any, this: Any) -> None:
        self.function, self.this = types.Dispatcher(function), this
        types.Opaque.__init__(self, f"Method({self.function} of {this})")

    @property
    def key(self) -> Any:
        return self.function, self.this

    def unify(self, context: Any, other: Any) -> None:
        return None

    def get_call_type(self, context: Any, args: Any, keywords: Any) -> Any:
        # Literals would have it compiled once for each.
        keywords = {name: types.unliteral(kind) for name, kind in dict(keywords).items()}
        return self.function.get_call_type(context, (self.this, *map(types.unliteral, args)), keywords).as_method()

    def get_impl_key(self, signature: Any) -> Any:
        return self.function.get_impl_key(signature)


register_model(_Method)(lambda manager, kind: manager[kind.this])


@templates.infer_getattr
class _MemberTypes(templates.AttributeTemplate):
    key = types.BaseNamedTuple

    def generic_resolve(self, kind: Any, name: str) -> Any:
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
    @lower_getattr(types.BaseNamedTuple, name)
    def constant(context: Any, builder: Any, kind: Any, value: Any) -> Any:
        if (field := _field_index(kind, name)) is not None:  # this registration catches other named tuples too
            return imputils.impl_ret_borrowed(context, builder, kind[field], builder.extract_value(value, field))
        member = getattr(kind.instance_class, MEMBERS).linked(name)
        member_type = context.typing_context.resolve_value_type(member)
        if isinstance(member_type, types.Dummy):
            return context.get_dummy_value()
        return context.get_constant_generic(builder, member_type, member)

    cpu_target.target_context.refresh()
