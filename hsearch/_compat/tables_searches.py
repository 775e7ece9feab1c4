"""The entries of `tables` for `hsearch.searches` and `hsearch.structures`."""

from typing import Any

MODULES: dict[str, str] = {}

NAMES: dict[str, dict[str, str]] = {
    "hsearch.searches.beams.beam": {"Course": "BeamSettings", "Pass": "PassResult"},
    "hsearch.searches.beams.recent": {"Recent": "RecentStates", "PlainRecent": "PlainRecentStates"},
    "hsearch.searches.best_first.waiting": {"Waiting": "WaitingChildren"},
    "hsearch.searches.bidirectional.mm": {"Half": "MMSide"},
    "hsearch.searches.bidirectional.nbs": {"Staged": "NBSSide"},
    "hsearch.searches.iterative_deepening.batch_stack": {"Batches": "BatchStack"},
    "hsearch.searches.iterative_deepening.batched": {"InBatches": "BatchedDepthFirst", "grown": "grown_batch"},
    "hsearch.searches.iterative_deepening.bts": {"Queries": "BudgetedDepthFirst"},
    "hsearch.searches.iterative_deepening.resumable": {"InParts": "ResumableDepthFirst"},
    "hsearch.searches.iterative_deepening.subtrees": {
        "Order": "WorkItem",
        "Outcome": "WorkResult",
        "Task": "hsearch._compat.subtrees:Task",
    },
    "hsearch.searches.iterative_deepening.threads": {"Lanes": "WorkerThreads"},
}

MEMBERS: dict[str, dict[str, Any]] = {
    "hsearch.searches.beams.layers:Layers": {"shelves": "nodes"},
    "hsearch.searches.beams.recent:RecentStates": {"expect": "prefetch"},
    "hsearch.searches.beams.scores:Scores": {"shelf": "values"},
    "hsearch.searches.best_first.waiting:WaitingChildren": {"shelf": "children"},
    "hsearch.searches.iterative_deepening.bts:BudgetedDepthFirst": {"are_over": "is_done"},
    "hsearch.structures.frontier:Frontier": {"ends": "bucket_ends", "ties_skip": "ties_skip_heap"},
    "hsearch.structures.growable_array:GrowableArray": {"expect": "prefetch"},
    "hsearch.structures.reached:Reached": {"expect_children": "prefetch_children"},
    "hsearch.structures.space:Space": {"expect_h": "prefetch_h", "expect_moves": "prefetch_moves"},
}

KEYWORDS: dict[str, dict[str, str]] = {
    "hsearch.searches.beams.beam:beam": {"course": "settings"},
    "hsearch.searches.best_first.arastar:arastar": {"this": "current"},
    "hsearch.searches.best_first.waiting:WaitingChildren.add": {"place": "node_id"},
    "hsearch.searches.bidirectional.mm:MMSide.push": {"place": "node_id"},
    "hsearch.searches.iterative_deepening.resumable:ResumableDepthFirst.__init__": {"scout": "upper_bound_search"},
}
