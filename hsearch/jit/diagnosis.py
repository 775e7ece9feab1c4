"""Cuts numba's page-long errors down to the user's line and the cause."""

import builtins
import dis
import linecache
import re
from pathlib import Path
from types import FunctionType

import numba

from hsearch.errors import PluginError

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
        cause = "it creates an array or a list; decorate the kernel with hsearch.jit.guarded"
    for match in _PLACE.finditer(text):
        path, number = (group for group in match.groups() if group)
        if int(number) and not any(Path(path).resolve().is_relative_to(folder) for folder in _OURS):
            return _at(path, int(number), cause)
    return f"cannot compile a kernel: {cause}"


def check_names(function: FunctionType) -> None:
    """numba reports an undefined name without its line."""
    for step in dis.get_instructions(function):
        if (
            step.opname == "LOAD_GLOBAL"
            and step.argval not in function.__globals__
            and not hasattr(builtins, step.argval)
        ):
            line = step.positions and step.positions.lineno
            raise PluginError(_at(function.__code__.co_filename, line or 0, f"the name {step.argval!r} is not defined"))


def _at(path: str, line: int, cause: str) -> str:
    source = linecache.getline(path, line).strip()
    return f"{path}, line {line}: cannot compile {f'`{source}`' if source else 'it'}: {cause[:300]}"
