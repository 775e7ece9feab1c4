"""The command `hsearch cache`, which shows, builds and clears cached tables and kernels."""

from typing import Any

import click

import hsearch
from hsearch.cli import options, terminal
from hsearch.support.errors import printable, unknown


@click.group(invoke_without_command=True)
@click.pass_context
def cache(context: click.Context) -> None:
    """Show, build and clear cached tables and kernels."""
    if context.invoked_subcommand is None:
        context.invoke(_show)


@cache.command("show")
def _show() -> None:
    """List what is cached."""
    from hsearch.jit.cache import contents, folder
    from hsearch.support.sizes import show_bytes

    tables, kernels = contents("tables"), contents("kernels")
    lines = [str(folder()), *(f"{show_bytes(size):>10}  {name}" for name, size in tables.items())]
    lines.append(f"{show_bytes(sum(kernels.values())):>10}  {len(kernels)} compiled kernels")
    lines.append(f"{show_bytes(sum([*tables.values(), *kernels.values()])):>10}  in all")
    terminal.out("\n".join(map(printable, lines)))


@cache.command("build")
@click.option("-H", "--heuristic", metavar="EXPR", multiple=True, required=True, help="""Such as 'pdb("7-8")'.""")
@options.domain
@options.verbose
def _build(heuristic: tuple[str, ...], **domain: Any) -> None:
    """Build a heuristic's tables for a size and goal."""
    from hsearch.config.expressions import parse
    from hsearch.jit.cache import must_save

    problem = next(hsearch.generate(walk=0, **domain))
    for resolved in [parse("heuristic", typed).resolve(problem.domain) for typed in heuristic]:
        with must_save():
            resolved.data(problem.domain, problem.goal)
        terminal.out(f"{resolved} is ready for {problem.domain}")


@cache.command("clear")
@click.argument("what", default="all")
def _clear(what: str) -> None:
    """Delete all, the kernels, the tables, or the tables whose names start with WHAT."""
    from hsearch.jit.cache import KINDS, clear, contents
    from hsearch.support.sizes import show_bytes

    if what in ("all", *KINDS):
        freed = sum(clear(kind) for kind in KINDS if what in ("all", kind))
    elif any(name.startswith(what) for name in contents("tables")):
        freed = clear("tables", what)
    else:
        raise unknown("part of the cache", what, ["all", *KINDS, *contents("tables")])
    terminal.out(f"Freed {show_bytes(freed)}")
