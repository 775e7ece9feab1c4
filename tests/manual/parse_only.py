"""Stands in for the `hsearch` command: it parses the flags and their expressions, reads an experiment, and stops."""

import sys

import click

from hsearch import cli
from hsearch.config import expressions, settings


def parse(**options):
    for kind in ("domain", "search", "heuristic"):
        given = options.get(kind) or ()
        for expression in [given] if isinstance(given, str) else given:
            expressions.parse(kind, expression)
    if "experiment" in options:
        settings.read_toml(options["experiment"])


def disarm(command):
    if isinstance(command, click.Group):
        for subcommand in command.commands.values():
            disarm(subcommand)
    else:
        command.callback = parse


if __name__ == "__main__":
    disarm(cli.hsearch)
    sys.exit(cli.run(sys.argv[1:]))
