"""A puzzle's moves, and what follows from them alone: inverses, their group, and duplicate pruning."""

import random
from collections.abc import Iterator, Sequence
from functools import lru_cache

import attrs
import numpy as np
from numpy.typing import NDArray

from hsearch import forbidding
from hsearch_domains.permutation.groups import IDENTITY, Group, inverse, padded

_MOST_SEQUENCES = 1 << 16  # the most sequences of one length that the automaton or `is_near` lists


@attrs.frozen(cache_hash=True)
class Moves:
    """Named permutations of some places. After a move, place i holds what place `move[i]` held."""

    names: tuple[str, ...]
    permutations: tuple[bytes, ...]

    @classmethod
    def of(cls, named: dict[str, Sequence[int]]) -> "Moves":
        return cls(tuple(named), tuple(map(bytes, named.values())))

    @property
    def places(self) -> int:
        """The number of places that the moves permute."""
        return len(self.permutations[0])

    def inverted(self) -> "Moves":
        """Returns the inverse of each move, under the move's own name."""
        return Moves(self.names, tuple(inverse(padded(move))[: self.places] for move in self.permutations))

    def inverses(self) -> list[int | None]:
        """Returns, for each move, the number of the move that undoes it, or None."""
        numbers = {move: number for number, move in enumerate(self.permutations)}
        return [numbers.get(move) for move in self.inverted().permutations]

    def one_way(self) -> list[str]:
        """Returns the names of the moves that no move undoes."""
        return [name for name, back in zip(self.names, self.inverses(), strict=True) if back is None]

    def group(self) -> Group:
        """Returns the group that the moves generate. Repeating a move undoes it, so inverses would add nothing."""
        return _group(self)

    def automaton(self, longest: int = 16) -> NDArray[np.int32]:
        """Returns the automaton that prunes duplicate sequences of up to `longest` moves."""
        return _automaton(self, longest)

    def is_near(self, permutation: bytes) -> bool:
        """Returns whether a brief bidirectional search finds a sequence of moves that makes this permutation."""
        near, back = _near(self), inverse(padded(permutation))
        return any(effect.translate(back) in near for effect in near)

    def walk(self, rng: random.Random, length: int) -> list[int]:
        """Returns random moves. No two in a row are a sequence that the automaton prunes, unless all are."""
        automaton, path, state = self.automaton(2), [], 0
        for _ in range(length):
            useful = np.flatnonzero(automaton[state] >= 0).tolist()
            path.append(rng.choice(useful or range(len(self.names))))
            state = max(automaton[state, path[-1]], 0)
        return path

    def needless_sequences(self, longest: int) -> Iterator[bytes]:
        """Yields each minimal sequence that has the same effect as a shorter or alphabetically earlier one.

        It stops before the length `longest` if there are too many sequences to compare.
        """
        unmoved = IDENTITY[: self.places]
        seen, layer = {unmoved}, {b"": unmoved}
        for _ in range(longest):
            if len(layer) * len(self.names) > _MOST_SEQUENCES or len(seen) > _MOST_SEQUENCES // 4:
                return
            earlier, layer = layer, {}
            for sequence, effect in earlier.items():
                before = padded(effect)
                for number, move in enumerate(self.permutations):
                    longer = sequence + bytes([number])
                    if longer[1:] not in earlier:
                        continue
                    if (after := move.translate(before)) in seen:
                        yield longer
                    else:
                        seen.add(after)
                        layer[longer] = after


@lru_cache(maxsize=16)
def _group(moves: Moves) -> Group:
    return Group(moves.permutations, moves.places)


@lru_cache(maxsize=32)
def _automaton(moves: Moves, longest: int) -> NDArray[np.int32]:
    return forbidding(moves.needless_sequences(longest), len(moves.names))


@lru_cache(maxsize=4)
def _near(moves: Moves) -> set[bytes]:
    """Returns the permutations that short sequences make, from a breadth-first search of bounded size."""
    near, layer, tables = set[bytes](), {IDENTITY[: moves.places]}, list(map(padded, moves.permutations))
    while layer and len(layer) * len(tables) <= _MOST_SEQUENCES:
        near |= layer
        layer = {effect.translate(table) for effect in layer for table in tables} - near
    return near | layer
