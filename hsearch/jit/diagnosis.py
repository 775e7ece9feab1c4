"""Cuts numba's page-long errors down to the user's function, its line and the cause."""

import builtins
import dis
import linecache
import re
from collections.abc import Sequence
from pathlib import Path
from types import FunctionType

import numba

from hsearch.support.errors import PluginError

_FRAMEWORK, _NUMBA = Path(__file__).parents[1], Path(numba.__file__).parent
_LOCATION = re.compile(r'File "([^"]+)", line (\d+)|\bat (\S.*?) \((\d+)\)$', re.MULTILINE)
_NOISE = re.compile(r"Failed in \w+ mode pipeline|During:|File \"")
_HINT = "; --interpret runs it as plain Python"


def explain(error: Exception, functions: Sequence[FunctionType] = (), kernel: str = "a kernel") -> str:
    """Returns a one-line message for an error in compiling, at the user's own line if it mentions one.

    `functions` are those that were being compiled. The one that holds that line is named in the message.
    """
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    lines = [line.strip() for line in text.splitlines()]
    causes = [line for line in lines if line and not _NOISE.match(line)] or [type(error).__name__]
    cause = causes[0]
    if cause.startswith("No implementation of function") and len(causes) > 1:
        cause = f"numba cannot call {causes[1].removeprefix('>>> ')}"
    if unknown := re.match(r"Unknown attribute ('\w+') of type (\w+?)(?:_of_\d+)?\(", cause):
        cause = f"a {unknown[2]} has no attribute {unknown[1]}"
    if cause.startswith("Can't unify return type"):
        cause = f"it returns values of different forms: {cause.partition(': ')[2]}"
    if re.search("NRT required|requires NRT|Only accept returning of array", text):
        cause = "it creates an array or a list; return a tuple, and to use one within, add hsearch.jit.guarded"
    cause = re.sub(r"(?<=\w)_of_\d+", "", cause)  # numba knows each structure by a numbered name
    places = [(match[1] or match[3], int(match[2] or match[4])) for match in _LOCATION.finditer(text)]
    places = [(path, line) for path, line in places if line and not Path(path).resolve().is_relative_to(_NUMBA)]
    if not places:
        return f"cannot compile {kernel}: {cause}{_HINT}"
    users = [place for place in places if not Path(place[0]).resolve().is_relative_to(_FRAMEWORK)]
    path, line = (users or places)[0]
    if method := next(filter(None, (_python_only_method(*place, functions) for place in places)), None):
        cause = f"{method} can be called only from Python, outside the kernel"
    return _message(path, line, _name_at(path, line, functions), cause)


def check_names(function: FunctionType) -> None:
    """Raises PluginError if the function uses an undefined name, which numba would report without its line."""
    for step in dis.get_instructions(function):
        if (
            step.opname == "LOAD_GLOBAL"
            and step.argval not in function.__globals__
            and not hasattr(builtins, step.argval)
        ):
            line, cause = step.positions and step.positions.lineno, f"the name {step.argval!r} is not defined"
            raise PluginError(_message(function.__code__.co_filename, line or 0, function.__name__, cause))


def _name_at(path: str, line: int, functions: Sequence[FunctionType]) -> str | None:
    """The name of the function that holds a line of a file, if it is among these."""
    for code in (function.__code__ for function in reversed(functions)):
        lines = {code.co_firstlineno, *(number for _, _, number in code.co_lines())}
        if line in lines and Path(code.co_filename).name == Path(path).name:
            return code.co_name
    return None


def _python_only_method(path: str, line: int, functions: Sequence[FunctionType]) -> str | None:
    """The name of the method at a line, if it stands under the heading "Called from Python" in a structure's class."""
    before = reversed(linecache.getlines(path)[:line])
    heading = next((text for text in before if re.match(r"    # [A-Z]|\S", text)), "")
    return _name_at(path, line, functions) if heading.strip() == "# Called from Python" else None


def _message(path: str, line: int, function: str | None, cause: str) -> str:
    source = linecache.getline(path, line).strip()
    what = (f"`{source}`" if source else "it") + (f" in {function}" if function else "")
    return f"{path}, line {line}: cannot compile {what}: {cause[:300]}{_HINT}"
