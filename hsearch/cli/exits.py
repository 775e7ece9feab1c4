"""Exit statuses. With several instances the highest stands."""

OK = 0
FAULT = 1
BAD_INPUT = 2
UNSOLVABLE = 3
UNFINISHED = 4
INTERRUPTED = 130
BROKEN_PIPE = 141


def of_status(status: str) -> int:
    return {"solved": OK, "unsolvable": UNSOLVABLE, "interrupted": INTERRUPTED}.get(status, UNFINISHED)
