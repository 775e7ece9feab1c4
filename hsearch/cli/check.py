"""The command `hsearch check`, which tests plugins."""

from typing import Any

import click

import hsearch
from hsearch.cli import exits, options, terminal
from hsearch.plugins import registry
from hsearch.support.errors import printable


@click.command()
@click.option("-H", "--heuristic", metavar="EXPR", help="A heuristic to check.")
@click.option("-s", "--search", metavar="EXPR", help="A search to check.")
@options.domain
@options.interpret
def check(**arguments: Any) -> int:
    """Test plugins against their contracts and claims, on small instances.

    The domain is always checked. With --plugin alone, so is everything that the file defines.
    """
    requests = [arguments]
    if not any(arguments[kind] for kind in registry.GROUPS):
        defined = registry.defined_in(options.plugin_files())
        requests = [arguments | {kind: name} for kind, name in defined] or requests
        if options.plugin_files() and not defined:
            raise hsearch.InputError("the plugin files define nothing to check")
    status = exits.OK
    for request in requests:
        findings = hsearch.check(**request)
        terminal.out("\n".join(map(printable, str(findings).splitlines())))
        status = max(status, exits.OK if findings.ok else exits.FAULT)
    return status
