"""Runs the command, and measures its memory."""

import json
import os
import subprocess
import sys

COMMAND = [sys.executable, "-m", "hsearch"]
ROSETTA = "15 14 1 6/9 11 4 12/0 10 7 3/13 8 5 2"
EIGHTY = "0 12 9 13/15 11 10 14/3 7 2 5/4 8 6 1"

# A child starts with its parent's peak, so a small process stands between the benchmarks and the command.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def run(*arguments, cache=None):
    environment = os.environ | ({"HSEARCH_CACHE_DIR": str(cache)} if cache else {})
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, env=environment)


def peak_megabytes(*arguments, cache=None):
    """The command's peak resident memory, and the last line of JSON that it printed, if any."""
    environment = os.environ | ({"HSEARCH_CACHE_DIR": str(cache)} if cache else {})
    command = [sys.executable, "-c", _MEASURE, *COMMAND, *map(str, arguments)]
    *lines, peak = subprocess.check_output(command, text=True, env=environment).splitlines()
    return int(peak) / 1e6, json.loads(lines[-1]) if "--json" in arguments else None
