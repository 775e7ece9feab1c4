"""Shortest paths in an explicit weighted graph, from networkx, scipy, or a DIMACS or CSV file.

A state is a node's number, and move k follows the node's k-th outgoing edge. The graph is run-time data, so graphs
share compiled code.

- `domain`: the `Graph` plugin, with its kernels. Start here.
- `network`: the graph in memory, as compressed sparse rows.
- `names`, `layout`: the nodes' names, and their coordinates.
- `reach`: connected components and reachability, which show that no route exists.
- `sources`: turns the option `source` into a network.
- `dimacs`, `lists`: read DIMACS files and CSV files. `sheets` parses rows and numbers for the second.
"""

from hsearch_domains.graph.domain import Graph

__all__ = ["Graph"]
