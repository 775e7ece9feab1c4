"""Objects with methods that kernels can use, such as an open list, at no cost over passing the bare arrays.

numba cannot take an ordinary object, and its jitclasses cannot be cached. But it passes named tuples by value, so a
`Structure` reaches a kernel as one:

- `native_class` makes a named tuple class for each subclass, mode and set of values of its `Final` attributes. Its
  fields are the other annotated attributes, and it carries the methods and those constants.
- Before a kernel is called, `Structure.native` puts the attributes' current values into such a tuple. Arrays are
  shared, not copied, so Python sees what the kernel writes.
- When numba meets `frontier.push(...)`, a hook in `internals` finds the method in the tuple's class, links it, and
  compiles it with the tuple as `self`. It is inlined like any other function, and branches on constants are dropped.

A kernel cannot assign to a tuple's fields. So numbers that change live in a `Record`, and a kernel that finds an array
too short returns to Python, which calls `make_room`, makes a new tuple and calls the kernel again.

The interpreter gets the same tuples, with interpreted methods. But Python is slow on arrays of records, so some
structures have a *counterpart* on lists and dicts, which is made in their place, and which kernels get as it is. In
`Mode.PLAIN`, they get every structure as it is.
"""

import inspect
from collections import namedtuple
from collections.abc import Callable
from functools import cache
from itertools import count
from operator import attrgetter, itemgetter
from types import FunctionType
from typing import Any, NamedTuple, Self, cast

import numpy as np

from hsearch.jit.interpreter import lazily_linked
from hsearch.jit.layouts import Fields as Fields  # structures import it from here
from hsearch.jit.memo import remembered
from hsearch.jit.modes import Mode, interpreting, mode
from hsearch.support.origins import is_built_in
from hsearch.support.stopwatch import setting_up

_serial = count()
_counterparts: dict[tuple[type, Mode], Any] = {}  # for a class and a mode, the subclass that replaces it


class Structure:
    """A Python object that kernels can take as an argument, and whose methods they can call.

    Kernels see the attributes that the class annotates: arrays, numbers, records and other structures. They cannot
    assign to them, so what changes belongs in an array or a `Record`. Those annotated `Final` are compiled in as
    constants.
    """

    def __init_subclass__(cls, counterpart: bool | Mode = False) -> None:
        """A counterpart is made instead of its base in the given mode and the later ones. True means `Mode.PLAIN`."""
        if counterpart:
            base = next(base for base in cls.__mro__[1:] if not getattr(base, "_is_counterpart", False))
            first = Mode.PLAIN if counterpart is True else counterpart
            _counterparts.update({(base, later): cls for later in Mode if later >= first})
            cls._is_counterpart = True

    def __new__(cls, *args: Any, **options: Any) -> Self:
        return object.__new__(_counterparts.get((cls, mode()), cls))

    def make_room(self) -> None:
        """Grows any array that the kernel found too short. It is called from Python, between calls of the kernel.

        By default it passes the call on to the structures that this one holds.
        """
        for name in (self._plan or self._make_plan()).nested:
            make_room(getattr(self, name))

    def native(self) -> Any:
        """Returns what a kernel gets: a named tuple of the attributes, whose class has the methods and constants."""
        kind, read, nested = self._plan or self._make_plan()
        if kind is None:
            return self
        return tuple.__new__(kind, map(native, read(self)) if nested else read(self))

    _is_counterpart = False
    _needs_rewriting = False  # whether its methods get numpy's numbers from arrays; see `interpreter`

    # These two are typed with `cast`, since an annotation would make them fields.
    _aliases = cast(dict[str, str], {})  # other names that kernels may use for attributes
    _plan = cast("_Plan | None", None)

    def _make_plan(self) -> "_Plan":
        layout = _layout_of(cast(Any, type(self)))
        if mode() is Mode.PLAIN or self._is_counterpart:
            # A property may be costly. `vars` would avoid it too, but would slow every later use of an attribute.
            held = [name for name in layout.fields if not isinstance(getattr(type(self), name, None), property)]
            nested = [name for name in held if _holds_structures(getattr(self, name, None))]
            plan = self._plan = _Plan(None, layout.read, nested)
            return plan
        kind = native_class(type(self), *[getattr(self, name) for name in layout.constants])
        if kind.__plan__ is None:  # the first instance shows which fields hold structures, for all of this class
            kind.__plan__ = _Plan(kind, layout.read, [n for n in layout.fields if _holds_structures(getattr(self, n))])
        plan = self._plan = kind.__plan__
        return plan


class _Plan(NamedTuple):
    """How to turn a structure into its named tuple. It is worked out once, since `native` is called often."""

    kind: Any  # the named tuple's class, or None if kernels get the structure itself
    read: Callable[[Structure], tuple[Any, ...]]  # gives the values of the fields
    nested: list[str]  # the fields that hold structures


class _Layout(NamedTuple):
    """A class's annotated attributes, divided into the tuple's fields and the `Final` constants."""

    fields: list[str]
    constants: list[str]
    read: Callable[[Structure], tuple[Any, ...]]


class Record:
    """A set of named numbers, such as counters, that kernels change and Python reads.

    A subclass annotates each as `int` or `float`. Make one with `new`.
    """

    @classmethod
    def new(cls, plain: bool = False) -> Self:
        """Returns a record of zeros. It is an item of a numpy array, so that compiled code can write to it.

        When interpreting, or with `plain`, it is an ordinary object instead.
        """
        layout = _dtype_of(cast(Any, cls))
        if not (plain or interpreting()):
            return np.zeros(1, layout)[0]
        record = cls()
        for name in layout.names or ():
            record[name] = layout[name].type().item()
        return record

    # `new` may return a numpy record, on which `record["name"]` is faster than an attribute, so this allows it too.
    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)

    def __setitem__(self, name: str, value: Any) -> None:
        setattr(self, name, float(value) if type(getattr(self, name, 0)) is float else value)  # as numpy would


def make_room(value: Any) -> None:
    """Calls `make_room` on a structure, or on each in a tuple of them. Any other value is ignored."""
    if isinstance(value, Structure):
        value.make_room()
    elif _holds_structures(value):
        for structure in value:
            structure.make_room()


def native(value: Any) -> Any:
    """Returns a structure, or a tuple of them, as a kernel gets it. Any other value is returned as it is."""
    if isinstance(value, Structure):
        return value.native()
    return tuple(map(native, value)) if _holds_structures(value) else value


def _holds_structures(value: Any) -> bool:
    return isinstance(value[0] if type(value) is tuple and value else value, Structure)


def native_class(cls: type[Structure], *values: Any) -> Any:
    """Returns the named tuple class for a structure whose `Final` attributes have these values, in the current mode."""
    if cls.__module__.startswith("hsearch.") and set(map(type, values)) <= {bool, int}:
        return _fixed_class(cast(Any, cls), mode(), values)
    return _remembered_class(cls, *values)


@cache
def _fixed_class(cls: Any, mode: Mode, values: tuple[int, ...]) -> Any:
    """The class for one of our own structures with integer constants. It cannot change, so a plain cache serves."""
    return _make_class(cls, *values)


def _make_class(cls: type[Structure], *values: Any) -> Any:
    with setting_up():
        return _new_class(cls, values)


def _new_class(cls: type[Structure], values: tuple[Any, ...]) -> Any:
    layout = _layout_of(cast(Any, cls))
    members: dict[str, Any] = {
        name: member
        for base in reversed(cls.__mro__)
        for name, member in vars(base).items()
        if isinstance(member, FunctionType) and not name.startswith("__") and not hasattr(Structure, name)
    }
    members |= dict(zip(layout.constants, values, strict=True))
    aliases = {alias: name for alias, name in cls._aliases.items() if alias not in layout.fields}
    members |= {alias: members[name] for alias, name in aliases.items() if name in members}
    fields = {alias: layout.fields.index(name) for alias, name in aliases.items() if name in layout.fields}
    if interpreting():
        as_written = is_built_in(cls) and not cls._needs_rewriting
        members = {name: lazily_linked(name, member, as_written) for name, member in members.items()}
    else:
        from hsearch.jit import internals  # a run that compiles nothing does not import numba
        from hsearch.jit.compiler import Compiler

        compiler = Compiler(checked=mode() is Mode.CHECKED)
        link = cache(lambda name: compiler.value(members[name], None, False))
        members[internals.MEMBERS] = internals.Members(frozenset(members), link, tuple(fields.items()))
    members |= {alias: property(itemgetter(index)) for alias, index in fields.items()}
    # numba knows a named tuple by its name, so each needs its own.
    members |= {"__slots__": (), "__plan__": None, "__module__": __name__}
    return type(f"{cls.__name__}_of_{next(_serial)}", (namedtuple(cls.__name__, layout.fields),), members)


_remembered_class = remembered(_make_class)


@cache
def _layout_of(cls: Any) -> _Layout:
    marks = {name: str(kind).partition("[")[0].rpartition(".")[2] for name, kind in _annotations(cls).items()}
    fields = [name for name, mark in marks.items() if mark not in ("Final", "ClassVar")]
    read = attrgetter(*fields) if len(fields) > 1 else lambda self: tuple(getattr(self, name) for name in fields)
    return _Layout(fields, [name for name, mark in marks.items() if mark == "Final"], read)


@cache
def _dtype_of(cls: Any) -> np.dtype[Any]:
    fields = [(name, np.float64 if kind in (float, "float") else np.int64) for name, kind in _annotations(cls).items()]
    hidden = {
        name: property(itemgetter(name)) for name, _ in fields if hasattr(Fields, name)
    }  # numpy has its own `size`, say
    return np.dtype((type("Fields", (Fields,), hidden) if hidden else Fields, fields))


def _annotations(cls: type) -> dict[str, Any]:
    return {name: kind for base in reversed(cls.__mro__) for name, kind in inspect.get_annotations(base).items()}
