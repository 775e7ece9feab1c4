"""Describes the machine that work ran on."""

import os
import platform
import re
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import TypedDict

from hsearch.support import system


class Machine(TypedDict):
    """A machine's hardware and software, in a form that JSON can hold."""

    processor: str
    cores: int | None
    memory: int  # in bytes
    system: str
    versions: dict[str, str]  # of Python, hsearch and the libraries that decide its speed


def machine() -> Machine:
    """Returns the description of this machine."""
    processor = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    versions = {name: metadata.version(name) for name in ("hsearch", "numba", "llvmlite", "numpy")}
    return {
        "processor": processor,
        "cores": os.cpu_count(),
        "memory": system.total(),
        "system": platform.platform(),
        "versions": {"python": platform.python_version(), **versions},
    }
