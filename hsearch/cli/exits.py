"""The command's exit statuses. With several instances, it exits with the highest."""

OK = 0
FAULT = 1
BAD_INPUT = 2
UNSOLVABLE = 3
UNFINISHED = 4
INTERRUPTED = 130
BROKEN_PIPE = 141


def of_status(status: str) -> int:
    """Returns the exit status for a result's status."""
    return {"solved": OK, "unsolvable": UNSOLVABLE, "interrupted": INTERRUPTED}.get(status, UNFINISHED)
