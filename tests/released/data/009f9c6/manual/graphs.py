import networkx as nx

import hsearch
from hsearch_domains.graph import Graph

roads = nx.Graph()
roads.add_weighted_edges_from([("Arad", "Sibiu", 140), ("Sibiu", "Fagaras", 99), ("Fagaras", "Bucharest", 211)])
graph = Graph(roads)  # a copy in arrays: make it once, and again when the roads change
result = hsearch.solve(("Arad", "Bucharest"), domain=graph, heuristic="landmarks(2)")
print(result.cost, result.states)  # 450.0 ['Arad', 'Sibiu', 'Fagaras', 'Bucharest']
