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
@options.verbose
def check(**arguments: Any) -> int:
    """Test plugins against their contracts and claims, on small instances.

    The domain is always checked. With --plugin alone, so is everything that the file defines.
    """
    requests = [arguments]
    if not any(arguments[kind] for kind in registry.GROUPS):
        defined = registry.defined_in(options.plugin_files())
        own_domain = next((name for kind, name in defined if kind == "domain"), None)
        requests = [arguments | _request_for(kind, name, own_domain) for kind, name in defined] or requests
        if options.plugin_files() and not defined:
            raise hsearch.InputError("the plugin files define nothing to check")
    status = exits.OK
    for request in requests:
        findings = hsearch.check(**request)
        terminal.out("\n".join(map(printable, str(findings).splitlines())))
        status = max(status, exits.OK if findings.ok else exits.FAULT)
    return status


def _request_for(kind: str, name: str, own_domain: str | None) -> dict[str, str | None]:
    """The arguments that check one plugin. One that names no domain is meant for its file's own, if there is one."""
    names_none = kind != "domain" and registry.find(kind, name).domain is hsearch.Domain
    return {"domain": own_domain if names_none else None} | {kind: name}
