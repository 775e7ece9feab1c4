"""The `permutation` plugin, which reads a user's own puzzle from a file."""

import logging
import os
from functools import cache
from pathlib import Path
from typing import Any

import attrs

from hsearch import Problem
from hsearch.model.types import State
from hsearch.support.errors import quote
from hsearch_domains.permutation import files
from hsearch_domains.permutation.arrangements import Arrangements
from hsearch_domains.permutation.moves import Moves


def _path(file: Any) -> Any:
    return os.fspath(file) if isinstance(file, os.PathLike) else file


@attrs.frozen
class Permutation(Arrangements):
    """A puzzle that is defined by its moves alone. An instance is the number in each place, and numbers may repeat.

    file: TOML with goal = [...], and under [moves] a list for each move, where new[i] = old[move[i]].
    """

    name = "permutation"
    file: str = attrs.field(converter=_path)
    backward: bool = attrs.field(default=False, kw_only=True, repr=False)
    # The file's name and content. A copy of the domain gets them, so it neither needs the file nor sees later edits.
    _read: tuple[str, Any] = attrs.field(default=("", None), kw_only=True, repr=False, alias="_read")

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if not self.file or self._read[0] != self.file:
            object.__setattr__(self, "_read", (self.file, files.read(Path(self.file).expanduser())))

    @property
    def description(self) -> files.Description:
        """The content of the file, as it was when the domain was made."""
        return self._read[1]

    def identity(self) -> str:
        return f"{type(self).__name__}({self.solved}, {self.moves})"

    @property
    def moves(self) -> Moves:
        return self.description.moves.inverted() if self.backward else self.description.moves

    @property
    def solved(self) -> State:
        return self.description.goal

    def reversed_domain(self) -> "Permutation | None":
        return None if self.rule_changes else attrs.evolve(self, backward=not self.backward)

    def parse(self, text: str) -> Problem:
        if self.description.leaves_inverses_open:
            _say_one_way(self.file, self.moves.one_way()[0])
        return super().parse(text)


@cache  # so that it is said once
def _say_one_way(file: str, move: str) -> None:
    logging.getLogger("hsearch").info(
        "%s: no move undoes %s, so it goes one way only. Above [moves], inverses = true adds the moves back, "
        "and inverses = false ends this notice",
        file,
        quote(move),
    )
