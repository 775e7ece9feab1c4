"""Reads maps as people type them: mazes of characters, and matrices of 0s and 1s."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from hsearch import Source
from hsearch.support.errors import quote
from hsearch.support.text import narrow
from hsearch_domains.grid.terrain import MAX_SIDE, Terrain

NAME_THE_POINTS = """give the points and name the map, as in "0 0 5 2" --domain 'grid(map="FILE")'"""

_WALLS = "#%+-|=*@XxWT■⬛" + "".join(map(chr, range(0x2500, 0x2591))) + "▒▓"  # box drawing too
_FLOORS = " ._·Oo□⬜░"
# For each role: its usual marks, and the wall or floor characters that mark it instead if they occur only once.
_MARKS = {"start": ("SsAaPp", "@Oo"), "end": ("EeGgBbFfZz$", "XxT*.")}
_KNOWN = frozenset(_WALLS + _FLOORS + "01" + "".join(marks for marks, _ in _MARKS.values()))
_WORDS = {"": " ", "true": "1", "false": "0", "start": "S", "end": "E", "goal": "E"}
_NUMBER = re.compile(r"([01])(?:[.,]0*)?(?:e[-+]?0+)?", re.IGNORECASE)

Row = tuple[int, str]  # its line's number, and a character for each cell


class Maze(NamedTuple):
    """A map, and the cells that are marked on it as its start and its end."""

    terrain: Terrain
    marks: dict[str, list[tuple[int, int]]]  # for "start" and "end", the x and y of at most two marked cells

    def ends(self, source: Source) -> list[tuple[int, int]]:
        """Returns the start and the end. Raises InputError unless each is marked exactly once."""
        for role, cells in self.marks.items():
            if not cells:
                raise source.error(f"no {role} is marked, with {'S' if role == 'start' else 'E'}; or {NAME_THE_POINTS}")
            if len(cells) > 1:
                raise source.error(f"both {cells[0]} and {cells[1]} are marked as the {role}; keep one")
        return [cells[0] for cells in self.marks.values()]


def looks_like_one(head: list[Row]) -> bool:
    """Returns whether these first lines look like a maze, and not like a list of starts and goals."""
    rows = [row for _, line in head if (row := _cells(line[: 32 * MAX_SIDE]).strip())]
    drawn = [row for row in rows if len(row) > 1 and _KNOWN.issuperset(row)]
    return len(rows) < 3 * len(drawn) + 1 and any(set(row) - set("01 ") or len(row) != 4 for row in drawn)


def read(source: Source, lines: Iterable[Row], wall: int | None) -> Maze:
    """Reads a maze or a matrix. `wall` says which of 0 and 1 is a wall; by default it is 1."""
    rows = _rectangular(source, _rows(source, lines))
    text, width = "".join(rows), len(rows[0])
    if "_" in text and "|" in text:
        raise source.error("walls of _ and | lie between the cells; draw each wall as a cell of its own, such as #")
    walls, marks = set(_WALLS + ("0" if wall == 0 else "1")), {}
    for role, (usual, stand_ins) in _MARKS.items():
        used = [mark for mark in usual if mark in text] or [mark for mark in stand_ins if text.count(mark) == 1][:1]
        cells = sorted({index for mark in used for index in (text.find(mark), text.rfind(mark))})
        marks[role] = [(index % width, index // width) for index in cells[:2]], used
    if all(cells for cells, _ in marks.values()):  # in a map without marks, a lone X is a wall
        walls -= {mark for _, used in marks.values() for mark in used}
    table = {ord(char): "@" if char in walls else "." for char in _KNOWN}
    return Maze(Terrain([row.translate(table) for row in rows]), {role: found[0] for role, found in marks.items()})


def _rows(source: Source, lines: Iterable[Row]) -> list[Row]:
    """Returns the map's rows, from its first to its last, without titles and comments."""
    rows: list[Row] = []
    for number, line in lines:
        if not rows and re.fullmatch(r'"?sep=."?', line):  # Excel's line that names the delimiter
            continue
        for part in re.split(r"(?<=\])\s*,?\s*(?=\[)", line) if "[" in line else [line]:
            row = _cells(part) if len(part) <= 32 * MAX_SIDE else part
            if len(row.rstrip()) > MAX_SIDE or (len(rows) > 2 * MAX_SIDE and row.strip()):
                raise source.error(f"a map may have at most {MAX_SIDE:,} cells a side", number)
            if _KNOWN.issuperset(row):
                rows += [(number, row)] if row.strip() or 0 < len(rows) <= 2 * MAX_SIDE else []
            elif _is_remark(line, is_first=not rows):
                source.warn(f"{quote(line.strip())} is skipped, as no row of the map", number)
            else:
                stray = next(cell for cell in _split(part) or row if _cell(cell) not in _KNOWN)
                raise source.error(f"{quote(stray)} is no wall (# or 1), floor (. or 0), start (S) or end (E)", number)
    while rows and not rows[-1][1].strip():
        rows.pop()
    if not rows:
        raise source.error("there is no map here")
    return rows


def _is_remark(line: str, is_first: bool) -> bool:
    """Returns whether a line is a comment, or a title or size above the map. A row with a bad cell is not."""
    if len(re.findall(r"(?<!\w)[01](?!\w)|[#.]", line[:1000])) > len(re.findall(r"[^\W\d]", line[:1000])) / 2:
        return False
    has_word = any(not _KNOWN.issuperset(word) for word in re.findall(r"[^\W\d]{3,}", line[:1000]))
    is_size = re.fullmatch(r"\s*([2-9]|[1-9]\d+)[ ,x]+([2-9]|[1-9]\d+)[\s,;]*", line)
    is_row = sum(_cell(cell) in "01#." for cell in _split(line) or ()) > 1 and not line.startswith("# ")
    return not is_row and bool((is_first and is_size) or (has_word and (is_first or re.match(r"\s*(#|//)", line))))


def _split(line: str) -> list[str] | None:
    """Returns the cells of a row with separators, as a spreadsheet or a program writes it, or None if it has none."""
    line = line.rstrip("\t ,;") if line.strip("\t ,;") else ""
    if "[" in line or "]" in line:
        line = line.rpartition("[")[2].partition("]")[0]
    for separator in ";,\t":
        if separator in line.lstrip("\t") or (separator in line and " " not in line):
            return [cell.strip().strip("\"'") for cell in line.split(separator)]
    if re.fullmatch(r"\s*(?:[01]\.\d*(?:e\S+)?|(?i:true|false)|\d)(?:\s.*)?", line) and len(line.split()) > 1:
        return line.split()
    return None


def _cells(line: str) -> str:
    """Returns a line as one character for each cell."""
    line = narrow(line)
    if line.lstrip(" ").startswith(('"', "'")) and len(quoted := re.findall(r"[\"']([^\"']*)[\"']", line)) == 1:
        line = quoted[0]  # a row in quotes
    cells = _split(line)
    if cells is None and re.fullmatch(",+|;+", line):
        return " " * (len(line) + 1)
    if cells is None:
        return line.rstrip("\t,;").lstrip("\t") if line.strip("[] \t,;") else " " * line.count(" ") * ("[" not in line)
    return _cells(cells[0]) if len(cells) == 1 and cells[0] != line else "".join(map(_cell, cells))


@lru_cache(maxsize=256)
def _cell(text: str) -> str:
    """Returns the character for one cell, such as "1" for 1.0 or true, and "?" for an unknown word."""
    if number := _NUMBER.fullmatch(text):
        return number[1]
    return text if len(text) == 1 else _WORDS.get(text.lower(), "?")


def _rectangular(source: Source, rows: list[Row]) -> list[str]:
    """Returns the rows at one length. Short ones are padded where a space is a floor, since editors trim spaces."""
    full = [(number, row.rstrip()) for number, row in rows if row.strip()]
    indent = min(len(row) - len(row.lstrip()) for _, row in full)
    full = [(number, row[indent:]) for number, row in full]
    is_matrix = any("0" in row for _, row in full)
    if is_matrix or all(not row[1::2].strip() and " " not in row[::2] for _, row in full):
        full = [(number, row.replace(" ", "")) for number, row in full]  # the spaces only separate the cells
    width = max(len(row) for _, row in full)
    has_dots = any(row.count(".") > 1 for _, row in full)
    if is_matrix or (has_dots and not any(" " in row for _, row in full)):
        for number, row in full:
            if len(row) != len(full[0][1]):
                raise source.error(f"this row has {len(row):,} cells, but the first has {len(full[0][1]):,}", number)
    elif len(full) < len(rows):
        short = [number for number, row in rows if not row.strip() and len(row) < indent + width]
        if not short:
            full = [(number, row[indent : indent + width]) for number, row in rows]
        elif len(short) < max(len(full) - 1, 2):  # more would be double spacing
            raise source.error("this line is blank; fill it if it is a row of the maze, or remove it", short[0])
    if len(full) > MAX_SIDE:
        raise source.error(f"a map may have at most {MAX_SIDE:,} cells a side")
    return [row.ljust(width) for _, row in full]
