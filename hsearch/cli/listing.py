"""The command `hsearch list`, which shows the plugins and suites."""

import json as jsonlib
import shutil
import textwrap

import click

from hsearch.cli import options, terminal


@click.command("list")
@options.plugin
@options.json
@click.option("--markdown", is_flag=True, help="Print a reference page.")
def list_plugins(json: bool, markdown: bool) -> None:
    """Show the plugins and suites, with their options and guarantees."""
    from hsearch.config.catalogue import as_markdown, catalogue

    if markdown:
        return click.echo(as_markdown(catalogue()), nl=False)
    width, heading = min(shutil.get_terminal_size().columns, 110), None
    for entry in catalogue():
        if json:
            click.echo(jsonlib.dumps(entry._asdict()))
            continue
        if entry.kind != heading:
            heading = entry.kind
            click.secho(entry.heading, bold=True, underline=True, color=terminal.is_styled())
        click.secho(f"  {entry.usage}", bold=True, color=terminal.is_styled())
        for paragraph in [*entry.paragraphs(), *(["; ".join(entry.traits)] if entry.traits else [])]:
            click.echo(textwrap.fill(paragraph, max(width, 20), initial_indent=" " * 6, subsequent_indent=" " * 6))
        click.echo()
