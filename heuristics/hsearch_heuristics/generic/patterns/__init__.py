"""Pattern databases for any domain (Culberson and Schaeffer, 1998), and their sums (Yang and others, 2008).

A pattern keeps some pieces of a state and forgets the rest, which maps each concrete state to an abstract one. Its
table holds every abstract state's distance to the abstract goal. In this package a *place* is a position in the tuple
of a state, as in `hsearch.ByPlaces`. The modules, in the order in which a table comes about:

- `heuristics` has the plugins `pattern` and `disjoint`, and the kernels that look a state up.
- `shuffles` tries to prove that patterns are sound for a domain that does not state its own `abstraction`.
- `projections` turns that abstraction and a pattern's pieces into an abstract space, and shares out move costs.
- `ranks` numbers abstract states by arithmetic, and `hashed` by a hash table where that is not possible.
- `testing` checks on random walks that the abstract space can follow every concrete move.
- `tables` names a table by a digest of all that it depends on, and loads it from the cache or has it built.
- `building` computes the distances.
"""

from hsearch_heuristics.generic.patterns.heuristics import Disjoint, Pattern

__all__ = ["Disjoint", "Pattern"]
