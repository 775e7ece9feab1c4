"""The `hsearch` command. Commands import numba only when they run, so that `--help` is quick."""

import atexit
import gc
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress

import click

from hsearch.cli import bench, cache, check, exits, explore, instances, listing, solve, terminal, train
from hsearch.plugins import definitions
from hsearch.support.errors import InputError


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="hsearch")
def hsearch() -> None:
    """Heuristic search at the speed of C, with searches, heuristics and domains as plugins.

    Try: hsearch solve "15 14 1 6/9 11 4 12/0 10 7 3/13 8 5 2"
    """


for _module in (solve, explore, train, instances, bench, listing, check, cache):
    for _name, _command in vars(_module).items():
        if isinstance(_command, click.Command) and not _name.startswith("_"):
            hsearch.add_command(_command)


def run(arguments: Sequence[str]) -> int:
    """Runs a command line, and returns its exit status."""
    # A board may begin with -1, its blank. The space keeps it from being taken for a flag.
    arguments = [f" {word}" if re.match(r"-1[\s,;/|]", word) else word for word in arguments]
    with terminal.notices():
        try:
            with hsearch.make_context("hsearch", arguments or ["--help"]) as context:
                status = hsearch.invoke(context) or exits.OK
            sys.stdout.flush()
            return status
        except click.exceptions.Exit as done:
            return done.exit_code
        except click.ClickException as error:
            terminal.say(f"error: {error.format_message()}")
        except InputError as error:
            terminal.say(f"error: {error}")
        except KeyboardInterrupt:
            terminal.say("interrupted")
            return exits.INTERRUPTED
        except BrokenPipeError:
            return exits.BROKEN_PIPE
        except OSError as error:
            terminal.say(f"error: {error.filename or 'cannot write'}: {error.strerror or error}")
        return exits.BAD_INPUT


def main() -> None:
    """Runs the process's command line, and exits. This is the entry point of the `hsearch` command."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin beside the search
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    gc.set_threshold(50_000)  # collecting garbage while numba loads would add a tenth to a short run
    finished: list[int] = []
    atexit.register(_skip_teardown, finished)  # now, so that it runs after the handlers that libraries add
    status = run(sys.argv[1:])
    finished.append(status)
    gc.freeze()  # and so would the collection at exit
    if status in (exits.INTERRUPTED, exits.BROKEN_PIPE):
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)  # a compiler thread may still be at work, and nobody may be reading
    sys.exit(status)


def _skip_teardown(finished: list[int]) -> None:
    """Exits without taking numba's modules apart, which would add a tenth to a short run.

    It does not if a user's plugin is loaded, since that may count on Python to close its files.
    """
    if finished and not definitions.revision and not sys.gettrace():
        with suppress(OSError):
            sys.stdout.flush()
            os._exit(finished[0])
