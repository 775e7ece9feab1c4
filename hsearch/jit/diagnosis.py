"""Cuts numba's page-long errors down to the user's line and the cause."""

import linecache
import re
from pathlib import Path

import numba

_OURS = (Path(__file__).parents[1], Path(numba.__file__).parent)
_PLACE = re.compile(r'File "([^"]+)", line (\d+)|\bat (\S.*?) \((\d+)\)$', re.MULTILINE)
_NOISE = re.compile(r"Failed in \w+ mode pipeline|During:|File \"")


def explain(error: Exception) -> str:
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    lines = [line.strip() for line in text.splitlines()]
    causes = [line for line in lines if line and not _NOISE.match(line)] or [type(error).__name__]
    cause = causes[0]
    if cause.startswith("No implementation of function") and len(causes) > 1:
        cause = f"numba cannot call {causes[1].removeprefix('>>> ')}"
    if "NRT required" in text or "requires NRT" in text:
        cause = "it creates an array or a list; decorate the kernel with hsearch.jit.may_allocate"
    for match in _PLACE.finditer(text):
        path, number = (group for group in match.groups() if group)
        if not any(Path(path).resolve().is_relative_to(folder) for folder in _OURS):
            source = linecache.getline(path, int(number)).strip()
            return f"{path}, line {number}: cannot compile `{source}`: {cause}"
    return f"cannot compile a kernel: {cause}"
