"""Builds the automata with which depth-first searches skip needless move sequences."""

from collections import deque
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

FORBIDDEN = -1


def forbidding(sequences: Iterable[Sequence[int]], branching: int) -> NDArray[np.int32]:
    """The automaton that forbids these sequences of moves, for `Domain.move_automaton`.

    It is a table of the next state by state and move, and starts in state 0. An entry is FORBIDDEN where the move
    would complete one of the sequences. No sequence may lie within another.
    """
    table = [[0] * branching]  # first a trie, in which 0 is no child
    for *prefix, last in sequences:
        state = 0
        for move in prefix:
            if not table[state][move]:
                table[state][move] = len(table)
                table.append([0] * branching)
            state = table[state][move]
        table[state][last] = FORBIDDEN
    # As in Aho and Corasick's matcher, a missing child is that of the longest suffix in the trie.
    waiting = deque((child, 0) for child in table[0] if child > 0)
    while waiting:
        state, suffix = waiting.popleft()
        for move, child in enumerate(table[state]):
            if child > 0:
                waiting.append((child, table[suffix][move]))
            elif child == 0:
                table[state][move] = table[suffix][move]
    return _minimal(np.array(table))


def _minimal(table: NDArray[np.int64]) -> NDArray[np.int32]:
    """Merges the states that no moves tell apart, so that the table stays in the processor's cache."""
    classes, count = np.zeros(len(table), np.int64), 0
    while True:
        successors = np.where(table == FORBIDDEN, FORBIDDEN, classes[table])
        rows = successors.view(f"V{successors[0].nbytes}").ravel()  # as bytes, which sort faster
        _, firsts, inverse = np.unique(rows, return_index=True, return_inverse=True)
        if len(firsts) == count:
            return successors[np.sort(firsts)].astype(np.int32)
        classes, count = np.argsort(np.argsort(firsts))[inverse], len(firsts)  # numbered as they first appear
