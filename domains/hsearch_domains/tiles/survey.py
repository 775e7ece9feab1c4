"""Finds out how a subclass has changed the moves, on every board, without listing the boards.

This is a simple symbolic execution. The kernels are interpreted, with the arithmetic of compiled code, on a board of
which only the blank's cell is known. When they read a tile, they are run again with each tile that could be there. So a
cost that depends on the moved tile takes a few runs for each cell.
"""

from collections.abc import Mapping
from contextlib import suppress
from types import FunctionType
from typing import Any, NoReturn

import attrs
import numpy as np

from hsearch import Domain, Packing, Rules
from hsearch.jit import Kernel, intrinsics
from hsearch.model.changes import Change, comparing
from hsearch.model.rules import data_of
from hsearch_domains.tiles.moves import NAMES

MOST_RUNS = 50_000


def survey(domain: Domain, rules: Rules, original: Rules, original_data: Any = ()) -> int:
    """Returns the `Change` flags that hold for at least one move.

    It returns `Change.ANY` for rules that read too many tiles, or that only run compiled.
    """
    packing, branching, data = domain.packing, len(domain.move_names), data_of(domain)
    compare = _in_python(_comparing_boards(packing, rules, branching, original))
    cells, found = range(packing.length), 0
    cases = [({blank: 0}, blank, move) for blank in cells for move in range(max(branching, len(NAMES)))]
    with suppress(Exception), np.errstate(all="raise"):
        for _ in range(MOST_RUNS):
            if not cases:
                return found
            tiles, blank, move = cases.pop()
            wanted: list[int] = []
            try:
                changes = compare(data, original_data, (_key(packing, tiles, wanted), blank), move)
            except Exception:  # numpy turns the LookupError of `_Word.look` into other errors
                if not wanted:
                    raise
            if wanted:
                cases += [(tiles | {wanted[0]: tile}, blank, move) for tile in cells if tile not in tiles.values()]
            else:
                found |= int(changes)
    return Change.ANY


def _key(packing: Packing, tiles: Mapping[int, int], wanted: list[int]) -> tuple[Any, ...]:
    """Returns the key of a board of which only `tiles`, a tile for each of some cells, is known."""
    bits, per_word = packing.bits, packing.per_word
    key = []
    for first in range(0, packing.length, per_word):
        word = _Word(0, (1 << bits * min(per_word, packing.length - first)) - 1, first * bits, bits, wanted)
        for cell, tile in tiles.items():
            if first <= cell < first + per_word:
                word.known |= tile << (cell - first) * bits
                word.unknown ^= (1 << bits) - 1 << (cell - first) * bits
        key.append(word.having(word.known, word.unknown))
    return tuple(key)


def _signed(word: int) -> int:
    return (word + 2**63) % 2**64 - 2**63


@attrs.define(eq=False)
class _Word:
    """A word of a key with some bits unknown. An operation that needs them adds their cell to `wanted`, and raises."""

    known: int  # where a bit is unknown, whether it has been flipped
    unknown: int
    offset: int  # the position of this word's lowest bit in the whole board
    bits: int  # the width of one cell
    wanted: list[int]

    def having(self, known: Any, unknown: int, shift: int = 0) -> Any:
        """Returns the word with these bits, as a plain int if none of them is unknown."""
        if not unknown:
            return _signed(known)
        return _Word(_signed(known), _signed(unknown), self.offset + shift, self.bits, self.wanted)

    def __rshift__(self, count: Any) -> Any:
        count = int(count) & 63
        return self.having(self.known >> count, self.unknown >> count, count)

    def __and__(self, other: Any) -> Any:
        return self.having(self.known & int(other), self.unknown & int(other))

    def __or__(self, other: Any) -> Any:
        return self.having(self.known | int(other), self.unknown & ~int(other))

    def __xor__(self, other: Any) -> Any:
        return self.having(self.known ^ int(other), self.unknown)

    def __eq__(self, other: Any) -> bool:
        if isinstance(other, _Word) and (self.offset, self.unknown) == (other.offset, other.unknown):
            return self.known == other.known
        if isinstance(other, int) and (self.known ^ other) & ~self.unknown:
            return False
        self.look()

    def look(self, *_: Any, **__: Any) -> NoReturn:
        """Records the cell of the lowest unknown bit as wanted, and raises LookupError."""
        lowest = (self.unknown & -self.unknown).bit_length() - 1
        self.wanted.append((self.offset + lowest) // self.bits)
        raise LookupError


_BINARY = ["add", "sub", "mul", "truediv", "floordiv", "mod", "divmod", "pow", "lshift"]
_OTHERS = ["rrshift", "rand", "ror", "rxor", "lt", "le", "gt", "ge", "neg", "abs", "invert", "hash"]
for _use in (*_BINARY, *(f"r{name}" for name in _BINARY), *_OTHERS, "bool", "index", "float", "array"):
    setattr(_Word, f"__{_use}__", _Word.look)

_STAND_INS = {
    id(intrinsics.item): lambda values, index: values[index],
    id(intrinsics.with_item): lambda values, index, value: (
        *values[:index],
        value if isinstance(value, _Word) else _signed(int(value)),
        *values[index + 1 :],
    ),
}


def _in_python(kernel: Kernel) -> Kernel:
    """Returns an interpreted copy of a kernel and its helpers, which takes `_Word`s and wraps around at 64 bits."""
    from hsearch.jit.interpreter import Interpreter  # which is slow to import

    class OnUnknownBits(Interpreter):
        def other(self, value: Any, user: FunctionType | None) -> Any:
            return _STAND_INS.get(id(value)) or super().other(value, user)

        def function(self, function: FunctionType, guarded: bool, contract: Any, jitted: Any = None) -> Kernel:
            return super().function(function, guarded, None, jitted)

    return OnUnknownBits().value(kernel, None, False)


def _comparing_boards(packing: Packing, rules: Rules, branching: int, original: Rules) -> Kernel:
    """Returns the kernel that gives the changes to one move.

    Only valid boards are examined, so an added move that leads to anything else counts as every change.
    """
    compare, (get, put) = comparing(rules, branching, original, len(NAMES)), packing.accessors()
    added, anything = int(Change.ADDED), int(Change.ANY)

    def compare_boards(data: Any, original_data: Any, state: Any, move: int) -> int:
        found = compare(data, original_data, state, move)
        if found & added:
            (key, blank), (child, cell) = state, rules.apply(data, state, move)
            if child != put(put(key, blank, get(key, cell)), cell, 0):
                return anything
        return found

    return compare_boards
