"""Iterative deepening: depth-first searches under a rising limit on f, which store next to no states.

There are two searches: IDA* (`idastar`), and budgeted tree search (`bts`), which picks its limits differently. Plain
depth-first search (`dfs`) is here because it shares their stack.

IDA* has two search loops and two schedulers, and `IDAStar.run` chooses among them. Each choice is an object whose
`search(limit)` runs one iteration, and returns any solution and the next limit.

The two loops:

- One node at a time (`idastar.idastar`, on `stack.Stack`). This is the textbook algorithm, so it generates the
  published counts, and `bts` uses it too.
- In batches (`batched.idastar_batches`, on `batch_stack.BatchStack`). It expands many nodes before it reads any
  estimate, so that the cache misses of large tables overlap. Its stack is also easy to split, so both schedulers use
  this loop.

The two schedulers split an iteration into work items, each a set of subtrees, in the order of the moves. In both, the
first item that holds a solution wins, so the solution does not depend on timing.

- Worker threads (`threads`), for `idastar(threads=n)`. The top of the tree is searched breadth first until a level is
  wide enough, and each work item is a range of that level's nodes, copied in memory. This costs little enough for
  iterations of a few milliseconds. Work on items after the winner is not counted, so the counts are reproducible too.
- Resumable work items (`resumable`), for a run with a checkpoint or a cluster. A work item names its subtrees by the
  moves that lead to them (`roots`), so it can be saved as JSON or sent to another machine. A worker searches one for a
  fraction of a second (`subtrees`), and returns the subtrees that are left as new items. Since the splits follow the
  clock, the last iteration's counts can differ between runs.

With `idastar(guide=...)`, `upper_bounds` runs beams between the iterations, which may make the last one needless.
"""
