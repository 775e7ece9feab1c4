"""Reads the memory limits of Linux's control groups (versions 1 and 2), which containers and batch systems set.

A group's limit binds every group below it. Slurm, for one, sets it on the job, some levels above the process.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path, PurePosixPath

_GROUPS, _MOUNTS = Path("/proc/self/cgroup"), Path("/proc/self/mountinfo")
_USUAL_MOUNTS = {1: "/sys/fs/cgroup/memory", 2: "/sys/fs/cgroup"}
_UNLIMITED = 1 << 62  # version 1 writes "no limit" as a number above this


def room() -> Iterator[int]:
    """Yields the bytes left under each limit on this process. Cached files count as free, since Linux evicts them."""
    for version, (own, *ancestors) in _hierarchies(_read(_GROUPS), _read(_MOUNTS)).items():
        if version == 2:
            for folder in (own, *ancestors):
                # Above `high`, a process is not killed but slowed to a crawl.
                limit = min(_number(folder / name, _UNLIMITED) for name in ("memory.max", "memory.high"))
                if limit < _UNLIMITED:
                    yield limit - _used(folder / "memory.current", _stat(folder), "")
            continue
        for folder in (own, *ancestors):
            limit = _number(folder / "memory.limit_in_bytes", _UNLIMITED)
            if folder == own or (limit < _UNLIMITED and _number(folder / "memory.use_hierarchy", 1)):
                # The inherited limit also covers the ancestors that a container cannot see.
                stat = _stat(folder)
                if (limit := min(limit, _count(stat, "hierarchical_memory_limit", _UNLIMITED))) < _UNLIMITED:
                    yield limit - _used(folder / "memory.usage_in_bytes", stat, "total_")


def _used(usage: Path, stat: str, prefix: str) -> int:
    """The bytes that a group and those below it use, without cached files.

    In version 1, only the counts whose names begin with `total_` include the groups below, hence `prefix`.
    """
    return max(0, _number(usage, 0) - sum(_count(stat, prefix + name, 0) for name in ("active_file", "inactive_file")))


@lru_cache(1)  # every search of a benchmark asks, and the parsing would count toward its time
def _hierarchies(memberships: str, mounts: str) -> dict[int, list[Path]]:
    """The folders of this process's group and its ancestors, by version. One version at a time governs memory."""
    groups = re.findall(r"^\d+:([^:\n]*):(.*)$", memberships, re.MULTILINE)
    first = [(1, group) for controllers, group in groups if "memory" in controllers.split(",")]
    second = [(2, group) for controllers, group in groups if not controllers]
    return {version: _folders(version, group, mounts) for version, group in first or second or [(1, "/"), (2, "/")]}


def _folders(version: int, group: str, mounts: str) -> list[Path]:
    """The folder of a group, then those of its ancestors, as far up as a mount shows them."""
    found = []
    for root, point in list(_mounts(version, mounts)) or [("/", _USUAL_MOUNTS[version])]:
        inside = PurePosixPath(group).is_relative_to(root)
        steps = PurePosixPath(group).relative_to(root).parts if inside else ()
        found.append((inside, [Path(point, *steps[:depth]) for depth in range(len(steps), -1, -1)]))
    return max(found, key=lambda choice: (choice[0], len(choice[1])))[1]


def _mounts(version: int, mounts: str) -> Iterator[tuple[str, str]]:
    """Yields, for each mount of this version, the group at its top and the path where it is mounted."""
    for line in mounts.splitlines():
        mount, _, system = line.partition(" - cgroup")
        kind, *options = re.split("[ ,]", system)
        if system and (kind == "2" if version == 2 else kind == "" and "memory" in options):
            root, point = (re.sub(r"\\([0-7]{3})", lambda m: chr(int(m[1], 8)), path) for path in mount.split()[3:5])
            yield root, point


def _stat(folder: Path) -> str:
    return "\n" + _read(folder / "memory.stat")


def _count(stat: str, name: str, default: int) -> int:
    found = re.search(rf"\n{name} (\d+)", stat)
    return int(found[1]) if found else default


def _number(path: Path, default: int) -> int:
    text = _read(path).strip()
    return int(text) if text.isdecimal() else default


def _read(path: Path) -> str:
    try:
        return path.read_text(errors="surrogateescape")
    except OSError:
        return ""
