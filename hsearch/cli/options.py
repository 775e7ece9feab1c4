"""The flags that commands share, `--config`, which gives their defaults, and the reading of INPUT."""

import glob
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

import hsearch
from hsearch.cli import terminal
from hsearch.config import settings
from hsearch.support.errors import InputError, quote
from hsearch.support.text import Source

if TYPE_CHECKING:
    from hsearch.model.domain import Problem

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

# Text that looks like a file's name and not like an instance, so that a missing file is reported as one.
_FILE_NAME = re.compile(r"[^\n]*[\w*?\]]\.[A-Za-z]\w{1,4}|[\w.~-]*/[\w./-]*[g-wyzG-WYZ][\w./-]*")
_CONFIG_KEYS: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("domain", "suite", "search", "heuristic", "notation", "format", "html"), (str,)),
    **dict.fromkeys(("checkpoint", "scheduler", "compile"), (str,)),
    **dict.fromkeys(("optimal", "json", "steps", "interpret", "verbose"), (bool,)),
    "size": (str, int),
    "goal": (str,),
    "plugin": (str, list),
    "time_limit": settings.NUMBER,
    "node_limit": (int,),
    "trace": (int,),
    "memory_limit": (str, int),
    "max_tables": (str, int),
}


def _load_config(context: click.Context, _: click.Parameter, path: Path | None) -> None:
    if path is None:
        return
    table = settings.read_toml(path)
    try:
        config = settings.checked(table, _CONFIG_KEYS)
    except InputError as error:
        raise Source(path).error(error) from None
    for parameter in context.command.params:
        if parameter.multiple and isinstance(config.get(str(parameter.name)), str):
            config[str(parameter.name)] = [config[str(parameter.name)]]
    if "plugin" in config:
        config["plugin"] = [path.parent / str(name) for name in config["plugin"]]
    if "goal" in config:
        config["goal"] = settings.beside(path.parent, config["goal"])
    context.default_map = config


def _load_plugins(context: click.Context, _: click.Parameter, paths: Sequence[Path]) -> None:
    context.meta["plugins"] = paths
    for path in paths:
        hsearch.load_plugin(path)


def _interpret(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from hsearch.jit.modes import interpreting_if

        context.with_resource(interpreting_if(True))


def plugin_files() -> Sequence[Path]:
    """Returns the files that `--plugin` named in the current command."""
    return click.get_current_context().meta["plugins"]


def _together(*decorators: Decorator) -> Decorator:
    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


config = click.option(
    "--config",
    type=click.Path(path_type=Path),
    metavar="FILE.toml",
    is_eager=True,
    expose_value=False,
    callback=_load_config,
    help="Defaults for these flags, under the same names. Flags win.",
)
plugin = click.option(
    "--plugin",
    type=click.Path(path_type=Path),
    metavar="FILE.py",
    multiple=True,
    expose_value=False,
    callback=_load_plugins,
    help="A file that defines plugins. Repeat it for several.",
)
interpret = click.option(
    "--interpret/--no-interpret",
    expose_value=False,
    callback=_interpret,
    help="Keep the kernels in Python, where print and a debugger work. It overrides --compile.",
)
compile = click.option(
    "--compile",
    type=click.Choice(["auto", "always"]),
    default="auto",
    help="auto starts in Python, and compiles once that pays; always compiles first.  [default: auto]",
)
verbose = click.option(
    "-v",
    "--verbose/--no-verbose",
    expose_value=False,
    callback=lambda _context, _parameter, wanted: terminal.show_details(wanted),
    help="Name each kernel that is compiled and each table that is built.",
)
json = click.option("--json/--no-json", help="Print one JSON object a line.")
format = click.option(
    "--format",
    metavar="NAME",
    help="lines, grid, sized, korf, eaburns, csv, json, pairs or scramble.  [default: by content]",
)
notation = click.option("--notation", metavar="blank|tile|number", help="How moves are written.  [default: blank]")
domain = _together(
    click.option("--domain", metavar="NAME", help="The kind of problem.  [default: tiles]"),
    click.option("--size", metavar="RxC", help="Rows x columns, where the input does not show them."),
    click.option(
        "--goal", metavar="GOAL", help="blank-last, blank-first, snail, a board or a file.  [default: blank-last]"
    ),
    plugin,
    config,
)
inputs = _together(
    click.argument("words", metavar="[INPUT]", nargs=-1),
    click.option("--suite", metavar="NAME", help="A bundled set of instances, in place of INPUT."),
    format,
    domain,
)
limits = _together(
    click.option("--time-limit", type=float, metavar="SECONDS", help="For each instance, not counting set-up."),
    click.option("--node-limit", type=int, metavar="N", help="States generated, for each instance."),
    click.option("--memory-limit", metavar="SIZE", help="Such as 4GB.  [default: 3/4 of what is available]"),
)


def problems(words: Sequence[str], suite: str | None, **domain: Any) -> Iterator["Problem"]:
    """Returns an iterator over the instances that INPUT or `--suite` names, or else those on standard input."""
    if words and click.get_current_context().get_parameter_source("suite") == ParameterSource.COMMANDLINE:
        raise InputError("give INPUT or --suite, not both")
    if suite is not None and not words:
        return iter(hsearch.suite(suite, **domain))
    if not words and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError('give an instance, such as "1 2 3/4 0 6/7 5 8", a file, - for standard input, or --suite')
    return hsearch.read(paths_in(words) or source_of(" ".join(words) if words else "-"), **domain)


def paths_in(words: Sequence[str]) -> list[Path]:
    """Returns the paths that INPUT names as files, patterns or a folder. For text or just one file, it is empty."""
    if os.path.exists(joined := " ".join(words)):
        return [Path(joined)] if os.path.isdir(joined) else []
    if all(re.fullmatch(r"\d+|[./-]", word) for word in words):
        return []  # a board without quotes, whatever files there are
    found = {word: [word] if os.path.exists(word) else _matches(word) for word in words}
    if missing := [word for word in words if not found[word]]:
        if any(found[word] and _FILE_NAME.fullmatch(word[-500:]) for word in words):
            raise InputError(f"there is no file {quote(missing[0], 200)}")
        return []
    return [Path(name) for names in found.values() for name in names]


def _matches(pattern: str) -> list[str]:
    """Returns the files that match a pattern, since some shells leave patterns to the program."""
    return sorted(glob.glob(pattern, recursive=True)) if len(pattern) < 500 and "\0" not in pattern else []


def source_of(argument: str) -> Source:
    """Returns the source that an argument stands for: standard input for -, a file, or else the text itself."""
    if argument == "-":
        return Source()
    if os.path.exists(argument):
        return Source(Path(argument))
    if _FILE_NAME.fullmatch(argument[-500:]):
        raise InputError(f"there is no file {quote(argument, 200)}")
    return Source(text=argument)


def check_writable(page: Path, words: list[str]) -> None:
    """Raises InputError if the page cannot be written, or would overwrite the input.

    It is called before the search, so that a mistyped name costs neither the result nor the input.
    """
    from hsearch.config.folders import files_in

    if page.is_dir() or not page.parent.is_dir() or not os.access(page if page.exists() else page.parent, os.W_OK):
        raise InputError(f"cannot write the page {page}")
    inputs = [*map(Path, words), *files_in(paths_in(words))]
    if page.exists() and any(os.path.exists(name) and page.samefile(name) for name in inputs):
        raise InputError(f"the page {page} would overwrite the input")
