"""A real Dask scheduler and its workers on loopback."""

import socket
import subprocess
import sys
from contextlib import contextmanager
from types import SimpleNamespace

import psutil

from support import environment

# Dask's monitoring of itself would take more time than the tests.
QUIET_DASK = {
    "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
    "DASK_DISTRIBUTED__ADMIN__TICK__INTERVAL": "1s",
    "DASK_DISTRIBUTED__ADMIN__SYSTEM_MONITOR__INTERVAL": "10s",
    "DASK_DISTRIBUTED__WORKER__MEMORY__MONITOR_INTERVAL": "10s",
}


@contextmanager
def local_cluster(workers=2, site=None):
    """With `site`, the workers import from that folder first."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, dask = f"tcp://127.0.0.1:{port}", [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    commands = [[*dask, "scheduler", "--port", str(port), *local]]
    commands += [[*dask, "worker", address, "--nthreads", "1", "--no-nanny", *local]] * workers
    env = environment(**QUIET_DASK, **({"PYTHONPATH": str(site)} if site else {}))
    processes = [subprocess.Popen(command, cwd=site, env=env, stderr=subprocess.DEVNULL) for command in commands]
    try:
        from distributed import Client

        with Client(address, timeout=120) as client:
            client.wait_for_workers(workers, timeout=120)
        yield SimpleNamespace(address=address, site=site, workers=[psutil.Process(one.pid) for one in processes[1:]])
    finally:
        for process in processes:
            process.kill()
            process.wait()
