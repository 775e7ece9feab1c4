"""Learns a guide, the network behind the heuristic `learned`, from a domain's rules alone.

A narrow beam search that follows the current `network` solves scrambled states (`episodes`), which the `curriculum`
moves ever further from the goal. The `learner` fits the network to rank the states on each solution before the others
of their layers. `threads` does both on every core, and the `trainer` validates the network now and then, and saves the
best one as a `guide`.
"""
