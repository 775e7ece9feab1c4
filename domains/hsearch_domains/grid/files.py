"""Reads Moving AI's .map and .scen files, and passes other kinds of map on to their readers."""

import os
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from hsearch import InputError, Source
from hsearch.jit.memo import remembering
from hsearch.support.errors import quote
from hsearch.support.text import narrow
from hsearch_domains.grid import mazes, pictures
from hsearch_domains.grid.terrain import KINDS, MAX_SIDE, Terrain

_SEPARATORS = ' \t,;"'
_GAP = r"[\s,;]+"
_SCENARIO = re.compile(
    rf"(?:\d+{_GAP}(\S.*?){_GAP}(\d+){_GAP}(\d+){_GAP})?"
    + _GAP.join([r"(\d+)"] * 4)
    + rf"(?:{_GAP}(?:(\d+\.?\d*(?:e[-+]?\d\d?)?)|-|(?i:n/?a)))?",
    re.ASCII,
)
_HEADER = re.compile(r"(type|height|width|version)[\s,;]+(octile|\d)|map$", re.IGNORECASE)
_POINTS = re.compile(r"[-\d\s,;()\[\]>→]+|.*\d\s*[)\]]\s*to\s*[(\[].*")
HEAD = 50  # how many of a file's first lines are used to recognise its kind


class Scenario(NamedTuple):
    """One query of a .scen file. Only the start and the goal are required."""

    start: tuple[int, int]
    goal: tuple[int, int]
    optimal: float | None
    map: str | None
    size: tuple[int, int] | None  # width and height


def content(source: Source, lines: Iterable[tuple[int, str]] | None = None) -> Iterator[tuple[int, str]]:
    """Yields the numbered lines that are neither empty nor comments, without separators at their ends."""
    stripped = ((number, line.strip(_SEPARATORS)) for number, line in lines or source.lines())
    return ((number, line) for number, line in stripped if line and not re.match(r"#( |$)", line))


def is_moving_ai(head: list[tuple[int, str]]) -> bool:
    """Returns whether these first lines are those of a Moving AI map or scenario file."""
    lines = [line.strip(_SEPARATORS) for _, line in head if len(line) < 1000]
    return any(_HEADER.match(line) or re.search(r"\.map\b.*\d", line) for line in lines)


def read_map(path: Path, wall: int | None = None) -> Terrain:
    """Returns the map in a PNG picture, a Moving AI file or a text maze. An unchanged file is not read again."""
    return _read_map(path, wall)


@remembering(8, by_mode=False)
def _read_map(path: Path, wall: int | None) -> Terrain:
    if pictures.is_picture(path):
        return pictures.read(path, wall)
    source = Source(path)
    lines = source.lines()
    head = list(islice(lines, HEAD))
    if is_moving_ai(head):
        return _moving_ai_map(source, content(source, chain(head, lines)))
    return mazes.read(source, chain(head, lines), wall).terrain


def _moving_ai_map(source: Source, lines: Iterator[tuple[int, str]]) -> Terrain:
    header = {}
    for number, line in lines:
        name, *values = re.split(_GAP, line.lower())
        if name == "map" and not values:
            break
        if name in ("height", "width"):
            if (
                name in header
                or not re.fullmatch(r"[0-9]{1,9}", " ".join(values))
                or not 0 < int(values[0]) <= MAX_SIDE
            ):
                raise source.error(f"the {name} must be given once, from 1 to {MAX_SIDE:,}", number)
            header[name] = int(values[0])
    if len(header) < 2:
        raise source.error("a map starts with the lines 'height H', 'width W' and 'map'")
    rows: list[str] = []
    for number, line in lines:
        if stray := set(line) - KINDS.keys():
            raise source.error(f"{quote(min(stray))} is no terrain; a map is made of {' '.join(KINDS)}", number)
        if len(line) != header["width"] or len(rows) == header["height"]:
            raise source.error(
                f"this row does not fit a width of {header['width']} and a height of {header['height']}", number
            )
        rows.append(line)
    if len(rows) < header["height"]:
        raise source.error(f"the height is {header['height']}, but there are {len(rows)} rows")
    return Terrain(rows)


def scenario_lines(source: Source, lines: Iterable[tuple[int, str]] | None = None) -> Iterator[tuple[int, str]]:
    """Yields the numbered lines that hold scenarios, and skips titles and `version` lines."""
    heading, suspects = None, list[tuple[int, str]]()
    lines = content(source, lines)
    for number, line in lines:
        if re.match(r"type\s+octile|height\s+\d", line):
            raise source.error("this is a map; give its .scen file, or set the domain's map option")
        if re.match(r"\d+[\s,;].*\d[\s,;]+\d", _unbracketed(narrow(line[:1000]))):
            for title_number, title in suspects:
                source.warn(f"{quote(title)} is skipped as a title, though it may be a scenario", title_number)
            yield number, line
            yield from (pair for pair in lines if not re.fullmatch(r"version\s+[\d.]+", pair[1]))
            return
        if len(re.findall(r"\d+", line[:1000])) >= 3:
            suspects.append((number, line))
        heading = number, line
    if heading and not heading[1].lower().startswith("version"):
        yield heading  # there is no scenario, so let the error quote this line


def parse_scenario(line: str) -> Scenario:
    """Reads a line of a .scen file, or just the four coordinates of a start and a goal."""
    text = line.strip(_SEPARATORS)
    short = len(line) < 1000
    match = (_SCENARIO.fullmatch(text) or _SCENARIO.fullmatch(_unbracketed(narrow(text)))) if short else None
    if not match:
        raise InputError(
            f"{quote(line)} is not a scenario: bucket, map, width, height, start x and y, goal x and y, and length; "
            "or the four coordinates alone"
        )
    x, y, goal_x, goal_y = map(int, match.group(4, 5, 6, 7))
    size = (int(match[2]), int(match[3])) if match[1] else None
    return Scenario((x, y), (goal_x, goal_y), float(match[8]) if match[8] else None, match[1], size)


def _unbracketed(text: str) -> str:
    """Rewrites points such as (0,0) -> (5,2) as four plain numbers."""
    return re.sub(r"[()\[\]→]|->|to", " ", text).strip(_SEPARATORS) if _POINTS.fullmatch(text) else text


def find_map(name: str, folder: Path) -> Path:
    """Returns the path of the map that a scenario names.

    It tries the name relative to the scenario file's folder, then its last part in that folder, and then the name
    relative to the working directory.
    """
    written = PureWindowsPath(name.strip('"'))  # it takes either kind of slash
    for path in (folder / written.as_posix(), folder / written.name, Path(written.as_posix())):
        if os.path.isfile(path):
            return path
    raise InputError(f"cannot find the map {quote(name)}; put {written.name} beside the scenario file")
