"""The data structures that several families of searches share.

- `Space` is the problem as a search sees it: it generates children, estimates them, and counts both.
- `Reached` is the table of states (the closed list, with the open states too), which gives each a node id.
- `Frontier` is the open list, a priority queue of node ids.
- `GrowableArray` stores values whose type depends on the domain, such as nodes.

A search makes these objects in `Search.run`, and passes them to its kernel, the function that is compiled. Compiled
code cannot hear a signal or enlarge an array, so a kernel works in slices: it returns PAUSED as soon as
`space.goes_on()` is false, and is called again once the run has checked its limits and each structure's `make_room` has
run. It ends by returning FOUND or EXHAUSTED. Methods under the heading "Called from Python" are not for kernels.
"""

from hsearch.engine.slices import EXHAUSTED, FOUND, PAUSED
from hsearch.jit.structure import Record, Structure
from hsearch.structures import plain as plain  # importing it registers the counterparts for plain Python
from hsearch.structures.frontier import Frontier
from hsearch.structures.growable_array import GrowableArray
from hsearch.structures.reached import NOWHERE, Reached
from hsearch.structures.space import Child, Node, Space

__all__ = [
    "EXHAUSTED",
    "FOUND",
    "NOWHERE",
    "PAUSED",
    "Child",
    "Frontier",
    "GrowableArray",
    "Node",
    "Reached",
    "Record",
    "Space",
    "Structure",
]
