"""The command `hsearch train`, which learns a guide."""

import json as jsonlib
import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hsearch.cli import exits, options, terminal

if TYPE_CHECKING:
    from hsearch.tools.training.trainer import Validation

_FILE = click.Path(path_type=Path)


@click.command()
@click.argument("words", metavar="[INPUT]", nargs=-1)
@options.domain
@click.option("--time-limit", type=float, default=60, metavar="SECONDS", help="Not counting set-up.  [default: 60]")
@click.option(
    "--out", type=click.Path(), metavar="FILE", help="Where the guide goes.  [default: that of --resume, or guide.npz]"
)
@click.option("--resume", type=_FILE, metavar="FILE", help="Go on from this guide.")
@click.option("--seed", type=int, metavar="N", help="For the first weights and the scrambles.")
@options.verbose
@options.json
def train(
    words: Sequence[str],
    time_limit: float,
    out: str | None,
    resume: Path | None,
    seed: int | None,
    json: bool,
    domain: str | None,
    **settings: Any,
) -> int:
    """Learn a guide for the heuristic `learned`, from a domain's rules alone.

    It leads to the goal of the domain, or to that of INPUT.
    """
    import attrs

    from hsearch.plugins.plugin import spell
    from hsearch.tools.training.trainer import Trainer, problem_for

    def show(validation: "Validation") -> None:
        if json:
            terminal.out(jsonlib.dumps(attrs.asdict(validation)))
        else:
            terminal.say(f"{validation.seconds:7.1f} s, {validation.games:11,} episodes: {validation}")

    instance = next(options.problems(words, None, domain=domain, **settings)) if words else None
    trainer = Trainer(problem_for(instance, domain, {} if words else settings), out, time_limit, seed, resume)
    trainer.run(show)
    say = terminal.say if json else terminal.out
    say(f"Wrote {trainer.out}, with which {trainer.best}")
    if trainer.best and 2 * trainer.best.solved < trainer.best.tried:
        say(f"That is too few to be of much use; to train it longer, add --resume {shlex.quote(str(trainer.out))}")
    else:
        say(f"Use it with -s beam -H {shlex.quote(f'learned({spell(str(trainer.out))})')}")
    return exits.INTERRUPTED if trainer.interrupted else exits.OK
