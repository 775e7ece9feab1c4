"""Maps between the numbers of nodes and the user's names for them, and reads and writes those names as text."""

import json
import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from functools import cached_property
from numbers import Integral
from typing import Any

from hsearch import InputError
from hsearch.support.errors import quote, unknown

_WORD = re.compile(r'"(?:[^"\\]|\\.)*"|(?:(?!->|(?<=-)>)[^\s,;→])+')
_MOST_WORDS = 12  # in a name without quotes
_MOST_SUGGESTED = 5000  # in a larger graph, the error for an unknown node suggests no similar name


def _quoted(label: str) -> str:
    return json.dumps(label, ensure_ascii=not label.isprintable())


def _is_word(label: str) -> bool:
    """Returns whether a label can be written without quotes."""
    return label.isprintable() and "->" not in label and bool(re.fullmatch(r'[^\s,;→"#`]+', label))


class Names:
    """The names of a graph's nodes, which are numbered from 0.

    A name is any hashable value, and a label is its text.
    """

    def __init__(self, values: Sequence[Hashable]) -> None:
        self.values = values

    def __reduce__(self) -> tuple[type["Names"], tuple[Sequence[Hashable]]]:
        return Names, (self.values,)

    def __len__(self) -> int:
        return len(self.values)

    def label(self, node: int) -> str:
        return str(self.values[node]) if isinstance(self.values, range) else self._labels[node]

    def find(self, name: Any) -> int | None:
        """Returns the node with this name or, failing that, with this label, or None."""
        if isinstance(self.values, range):
            if isinstance(name, Integral) or re.fullmatch(r"[0-9]{1,18}", str(name)):
                return self.values.index(int(name)) if int(name) in self.values else None
            return None
        with suppress(KeyError, TypeError):
            return self._by_name[name]
        return self._by_label.get(str(name))

    def number(self, name: Any) -> int:
        """Returns the node as `find` does, but raises InputError if there is none."""
        if (node := self.find(name)) is not None:
            return node
        if isinstance(self.values, range):
            raise InputError(f"unknown node {quote(name)}; the nodes are {self.values[0]:,} to {self.values[-1]:,}")
        if len(self) <= _MOST_SUGGESTED:
            error = unknown("node", name, [label for label in self._labels if label.isprintable()])
            if len(str(error)) < 200:
                raise error
        raise InputError(f"unknown node {quote(name)}")

    def pair(self, text: str) -> tuple[int, int]:
        """Returns the start and the goal that a line names. A name of several words needs quotes only if ambiguous."""
        words = list(_WORD.finditer(text))
        if not 2 <= len(words) <= 2 * _MOST_WORDS:
            raise InputError(f"{quote(text)} is not a start and a goal; give the names of two nodes")
        splits = [(self._spelled(words[:cut]), self._spelled(words[cut:])) for cut in range(1, len(words))]
        splits.sort(key=lambda split: sum(self.find(name) is None for name in split))
        if len(splits) > 1 and None not in map(self.find, splits[1]):
            raise InputError(f"{quote(text)} can be split into two nodes in several ways; put quotes around each")
        return self.number(splits[0][0]), self.number(splits[0][1])

    def route(self, text: str) -> list[int]:
        """Returns the nodes that a text names in turn. Without quotes, a name takes as many words as it can."""
        words, nodes, first = list(_WORD.finditer(text)), [], 0
        while first < len(words):
            ends = range(min(first + _MOST_WORDS, len(words)), first, -1)
            end = next((end for end in ends if self.find(self._spelled(words[first:end])) is not None), first + 1)
            nodes.append(self.number(self._spelled(words[first:end])))
            first = end
        return nodes

    def join(self, labels: Sequence[str]) -> str:
        """Returns the labels as `route` reads them. A word is quoted only if it would merge into another name."""
        text = " ".join(label if _is_word(label) else _quoted(label) for label in labels)
        return text if len(self.route(text)) == len(labels) else " ".join(map(_quoted, labels))

    def _spelled(self, words: list[re.Match[str]]) -> str:
        """Returns the name that these consecutive words stand for, without its quotes."""
        text = words[0].string[words[0].start() : words[-1].end()]
        if len(words) == 1 and text.startswith('"'):
            with suppress(ValueError):
                text = json.loads(text)
        return text

    @cached_property
    def _labels(self) -> list[str]:
        """A distinct label for each node. If both 1 and "1" are names, the number's gets a suffix such as @7."""
        labels, taken = list(map(str, self.values)), {name for name in self.values if isinstance(name, str)}
        for node, name in enumerate(self.values):
            while not isinstance(name, str) and labels[node] in taken:
                labels[node] += f"@{node}"
            taken.add(labels[node])
        return labels

    @cached_property
    def _by_name(self) -> dict[Hashable, int]:
        return {name: node for node, name in enumerate(self.values)}

    @cached_property
    def _by_label(self) -> dict[str, int]:
        return {label: node for node, label in enumerate(self._labels)}
