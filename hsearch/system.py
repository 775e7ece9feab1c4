"""How much memory the system has to give."""

from contextlib import suppress
from pathlib import Path

import psutil

_CGROUP_FILES = [
    ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory.current"),
    ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "/sys/fs/cgroup/memory/memory.usage_in_bytes"),
]


def available() -> int:
    """The bytes that this process can still take, within its container's limit and its own."""
    free = [psutil.virtual_memory().available]
    for limit, usage in _CGROUP_FILES:
        with suppress(OSError, ValueError, KeyError):
            counts = dict(line.split() for line in Path(limit).with_name("memory.stat").read_text().splitlines())
            reclaimable = int(counts["inactive_file"]) + int(counts["active_file"])
            free.append(int(Path(limit).read_text()) - int(Path(usage).read_text()) + reclaimable)
    if (addresses := address_limit()) is not None:
        free.append(addresses - psutil.Process().memory_info().vms)
    return max(0, min(free))


def address_limit() -> int | None:
    if not hasattr(psutil, "RLIMIT_AS"):
        return None
    limit = psutil.Process().rlimit(psutil.RLIMIT_AS)[0]
    return None if limit == psutil.RLIM_INFINITY else limit
