"""Runs orders in several worker processes on this machine."""

import queue
import threading
from collections.abc import Generator

from hsearch.execution.worker import Failure, Item, Job, Reply, WorkerProcess


def run_locally(
    job: Job[Reply], items: list[Item], processes: int, memory: int
) -> Generator[tuple[Item, Reply | Failure]]:
    """Yields each item with its reply, as the replies arrive. Closing the generator kills the processes.

    Each process may use `memory` bytes. Raises CodeMismatch if a package has been edited since the job was shipped.
    """
    workers = [WorkerProcess(job, memory) for _ in range(processes)]
    waiting, stopping = iter(items), threading.Event()
    replies = queue.SimpleQueue[tuple[Item, Reply | Failure] | Exception]()

    def feed(worker: WorkerProcess[Reply]) -> None:
        try:
            for item in waiting:  # shared by the threads; a list's iterator hands each item out once
                if stopping.is_set():
                    break
                replies.put((item, worker.run(item.order())))
        except Exception as error:
            replies.put(error)
        finally:
            worker.kill()

    try:
        for worker in workers:
            threading.Thread(target=feed, args=(worker,), daemon=True).start()
        for _ in items:
            if isinstance(reply := replies.get(), Exception):
                raise reply
            yield reply
    finally:
        stopping.set()
        for worker in workers:
            worker.kill()
