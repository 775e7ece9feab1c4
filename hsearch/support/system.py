"""How much memory and how many processors the system gives this process."""

import os
from contextlib import suppress

import psutil

from hsearch.support import cgroups


def available() -> int:
    """The bytes that this process can still take, within the limits of its job or container, and its own."""
    free = [_machine_memory()[1], *cgroups.room()]
    if (addresses := address_limit()) is not None:
        with suppress(OSError, psutil.Error):
            addresses -= psutil.Process().memory_info().vms
        free.append(addresses)
    return max(0, min(free))


def cores() -> int:
    """The number of processors that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def total() -> int:
    """The machine's physical memory, in bytes."""
    return _machine_memory()[0]


def address_limit() -> int | None:
    """The limit on this process's address space (`ulimit -v`) in bytes, or None if there is none."""
    try:
        import resource
    except ImportError:  # Windows
        return None
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit


def _machine_memory() -> tuple[int, int]:
    """The machine's total memory and its available memory, in bytes."""
    try:
        memory = psutil.virtual_memory()
        return memory.total, memory.available
    except OSError:  # Linux without /proc, as in a chroot
        page = os.sysconf("SC_PAGE_SIZE")
        return os.sysconf("SC_PHYS_PAGES") * page, os.sysconf("SC_AVPHYS_PAGES") * page
