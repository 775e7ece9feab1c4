"""Matches starts with their goals, either by their labels or because starts and goals alternate."""

import re
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import chain, islice

from hsearch import InputError, Source
from hsearch_domains.tiles import boards
from hsearch_domains.tiles.boards import MAX_SIDE, Size
from hsearch_domains.tiles.reading import labels, tokens
from hsearch_domains.tiles.reading.labels import Label
from hsearch_domains.tiles.reading.lines import Numbered
from hsearch_domains.tiles.reading.tokens import Entry

Reader = Callable[[Numbered], Iterator[Entry]]
Goal = Entry | str  # a board, or a name
Part = tuple[Label | None, list[Goal]]  # a label, and the boards or the goal's name under it


def by_turns(source: Source, entries: Iterator[Entry]) -> Iterator[Entry]:
    """Yields each start with the board after it as its goal, unless it has a goal already."""
    for start in entries:
        if start.goal:
            yield start
        elif goal := next(entries, None):
            yield _with_goal(source, start, goal)
        else:
            raise source.error("no goal follows this start", start.line)


def one_a_line(numbered: Numbered, size: Size | None) -> Numbered:
    """Splits each line that holds both a start and a goal into two lines."""
    for number, line in numbered:
        words = re.split(r"\s*[-=]>\s*|[\s,;]+", line.strip())
        halves = " ".join(words[: len(words) // 2]), " ".join(words[len(words) // 2 :])
        paired = len(words) < MAX_SIDE**2 and all(tokens.is_board(tokens.rows_in(half), size) for half in halves)
        yield from ((number, text) for text in (halves if paired else [line]))


def with_hint(source: Source, entries: Iterable[Entry]) -> Iterator[Entry]:
    """Yields the entries, and then warns if they look like pairs: there are two, or every second one is the same."""
    count, plain, start, goal = 0, True, None, None
    for count, entry in enumerate(entries, 1):
        yield entry
        plain = plain and entry.id is None and entry.goal is None
        if count % 2:
            start = entry
        elif start:
            goal = goal or entry
            plain = plain and start.size == entry.size and start.board != entry.board == goal.board
    if goal and plain and count % 2 == 0:
        source.warn(f"these are read as {count} boards; if each start is followed by its goal, give --format pairs")


def by_labels(source: Source, numbered: Numbered, read: Reader) -> Iterator[Entry]:
    """Yields the boards that `read` finds in each labelled section, with the goals that the labels give them.

    If the input begins with a goal, each goal holds for the starts after it. Otherwise it holds for those before it.
    """
    parts: list[Part] = []
    streamed = False
    for label, lines in labels.sections(numbered):
        if label is None:
            held = yield from _streamed_unless_alone(read(lines))
            streamed = held is None
            parts += [(None, [held[0]])] if held else []
        elif streamed:
            raise source.error("a label follows several boards without one; label each start", label.line)
        else:
            parts += _labelled_parts(label, lines, read)
    if len(parts) == 1 and parts[0][0] and parts[0][0].is_goal and parts[0][1] and isinstance(parts[0][1][0], Entry):
        source.warn("nothing is labelled as a start, so this label is skipped as a title", parts[0][0].line)
        parts = [(None, parts[0][1])]
    yield from _matched(source, parts)


def _streamed_unless_alone(entries: Iterator[Entry]) -> Generator[Entry, None, list[Entry] | None]:
    """Yields several boards as they come. A single one is returned instead, since its goal may follow."""
    held = list(islice(entries, 1))
    try:
        second = next(entries, None)
    except InputError:
        yield from held
        raise
    if second is None:
        return held
    yield from chain(held, [second], entries)
    return None


def _labelled_parts(label: Label, lines: Numbered, read: Reader) -> list[Part]:
    """Reads one section. Boards that follow a goal's name are unlabelled starts, and so form a second part."""
    first = next((line for line in lines if line[1].strip(" \t,;")), (label.line, ""))
    if label.is_goal and labels.GOAL_NAME.fullmatch(name := first[1].strip(' \t,;"')):
        return [(label, [name]), (None, list(read(lines)))]
    return [(label, list(read(chain([first], lines))))]


def _matched(source: Source, parts: list[Part]) -> Iterator[Entry]:
    """Yields each start with its goal. Raises InputError if a start or a goal is left over."""
    starts: list[Entry] = []
    goal, goals_lead = None, False
    for label, found in parts:
        if label and label.is_goal:
            if len(found) != 1:
                raise source.error(f"this label must be followed by one goal, not {len(found)}", label.line)
            if goal and not starts:
                raise source.error("this is a second goal for the same start", label.line)
            goals_lead = goals_lead or not starts
            yield from (_with_goal(source, start, goal if goals_lead and goal else found[0]) for start in starts)
            starts, goal = [], found[0]
        else:
            starts += [entry for entry in found if isinstance(entry, Entry)]
    if goal and goals_lead != bool(starts):
        raise source.error("the last goal has no start" if goals_lead else "the last start has no goal")
    yield from (_with_goal(source, start, goal) if goal else start for start in starts)


def _with_goal(source: Source, start: Entry, goal: Goal) -> Entry:
    if start.goal:
        raise source.error("this board has two goals", start.line)
    if isinstance(goal, str):
        return start._replace(goal=goal)
    if goal.size != start.size:
        raise source.error(f"the goal is {goal.size}, but its start is {start.size}", goal.line)
    return start._replace(goal=boards.write(goal.size, goal.board), note=start.note or goal.note)
