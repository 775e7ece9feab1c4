"""Proves that a domain's moves only permute its places, by running them on values that cannot be inspected.

Such rules treat all pieces alike, so every pattern of values is sound for them, even if the domain does not state an
`abstraction`.
"""

from types import FunctionType
from typing import Any, NoReturn

from hsearch import Domain, Packing
from hsearch.jit import closures
from hsearch.jit.contracts import Contract
from hsearch.jit.interpreter import Interpreter
from hsearch.jit.memo import remembered
from hsearch.model.rules import data_of, rules_of

_MAX_FIELDS = 100_000  # moves times places; a larger domain would take too long to interpret


class _Opaque:
    """A value or a key that can only be moved: to compare it, test it or compute with it raises TypeError."""

    def __init__(self, content: Any) -> None:
        self.content = content

    def _refuse(self, *_: object) -> NoReturn:
        raise TypeError

    __eq__ = __ne__ = __bool__ = __hash__ = __array__ = _refuse


class _OpaqueInterpreter(Interpreter):
    """Interprets kernels with the packing's `get` and `put` replaced by ones that work on opaque keys."""

    def __init__(self, packing: Packing) -> None:
        super().__init__()
        self._packing, self._accessors = packing, packing.accessors()

    def function(self, function: FunctionType, guarded: bool, contract: Contract | None, jitted: Any = None) -> Any:
        for real, opaque in zip(self._accessors, (self._get, self._put), strict=True):
            if function.__code__ is real.__code__ and _layout(function) == _layout(real):
                return opaque
        return super().function(function, guarded, None, jitted)

    def _get(self, key: _Opaque, index: int) -> Any:
        return key.content[int(index)]

    def _put(self, key: Any, index: int, value: Any) -> _Opaque:
        fields = dict(key.content) if isinstance(key, _Opaque) else dict(enumerate(self._packing.unpack(key)))
        return _Opaque(fields | {int(index): value})


def _layout(accessor: Any) -> tuple[int, int]:
    known = closures.captured(closures.captured(accessor).get("place", accessor))
    return known["bits"], known["length"]


@remembered
def only_shuffles(domain: Domain) -> bool:
    """Whether each move is a fixed permutation of the places, with a cost and legality that ignore the values."""
    rules, data, length = rules_of(domain), data_of(domain), domain.packing.length
    if rules.tests_goal or length * len(domain.move_names) > _MAX_FIELDS:
        return False
    linker, pieces = _OpaqueInterpreter(domain.packing), {place: _Opaque(None) for place in range(length)}
    try:
        unpack, legal, cost, apply, pack = (
            linker.value(kernel, None, False)
            for kernel in (rules.unpack, rules.legal, rules.cost, rules.apply, rules.pack)
        )
        state = unpack(data, _Opaque(pieces))
        for move in range(len(domain.move_names)):
            if legal(data, state, move):
                float(cost(data, state, move))
                after = pack(data, apply(data, state, move)).content
                if after.keys() != pieces.keys() or set(map(id, after.values())) != set(map(id, pieces.values())):
                    return False
    except Exception:  # the rules inspected a value, in whatever way
        return False
    return True
