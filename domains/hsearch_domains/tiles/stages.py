"""The drawing of a solution for `--html`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hsearch_domains.tiles.boards import Board, Size


def of(size: Size, start: Board, goal: Board, directions: Sequence[int], **more: list[int]) -> tuple[str, Any]:
    """The script and its data. A variant adds each move's `blanks`, the cell where it begins, and its `lengths`."""
    data = {"columns": size.columns, "start": start, "goal": goal, "moves": "".join(map(str, directions))}
    return Path(__file__).with_name("stage.js").read_text("utf-8"), data | more
