"""One search that is shared between the workers of a Dask cluster on this machine."""

import pytest

import hsearch
from clusters import local_cluster

KORF = hsearch.suite("korf100")
PRUNED = {"search": "idastar(prune=true)", "heuristic": "md"}


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_same_answer(tmp_path):
    def kill_one(run):
        if run.counters["generated"] > 60_000_000 and len(cluster.workers) == 2:
            cluster.workers.pop().kill()

    @hsearch.heuristic
    def elsewhere(board, target):
        return 0

    whole = hsearch.solve(KORF[2], **PRUNED)
    with local_cluster() as cluster, pytest.MonkeyPatch.context() as patch:
        patch.setattr("hsearch.searches.iterative_deepening.resumable._TASK_SECONDS", 0.03)
        shared = hsearch.solve(KORF[2], scheduler=cluster.address, checkpoint=tmp_path, progress=kill_one, **PRUNED)
        assert (shared.moves, shared.optimal, len(cluster.workers)) == (whole.moves, True, 1)
        options = {"search": "idastar", "heuristic": elsewhere, "scheduler": cluster.address, "interpret": True}
        assert hsearch.solve("1 2 3/5 0 6/4 7 8", **options).length == 4
        patch.setattr(
            "hsearch.searches.iterative_deepening.resumable._TASK_SECONDS", 0
        )  # so that a user's function has to travel
        assert hsearch.solve("1 2 3/5 0 6/4 7 8", **options).length == 4
