"""What a domain can tell `learned` and `hsearch train`. Both work without any of it."""

from collections.abc import Sequence
from pathlib import Path

from hsearch.interfaces.packing import State
from hsearch.interfaces.topics.base import Topic
from hsearch.jit import Kernel

Renaming = tuple[Sequence[int], Sequence[int]]  # the new name of each place, and of each value


class Learning(Topic):
    """A mistake here makes a guide worse, but no answer wrong."""

    def renamings(self, state: State, image: State) -> list[Renaming]:
        """The symmetries of the rules that turn `state` into `image`.

        With them a guide serves other goals than its own, and learns from mirrored games too.
        """
        return [(range(self.packing.length), range(self.packing.values))] if state == image else []

    def swapped_places(self) -> Kernel | None:
        """If every move swaps the values of two places: the kernel `(state, child)` that gives them."""
        return None

    def bundled_guide(self) -> Path | None:
        """The file that `learned` reads when none is named."""
        return None
