"""What searches are made of. Each object is made in Python, and its methods are called from kernels."""

from hsearch.engine.slices import EXHAUSTED, FOUND, PAUSED
from hsearch.jit.structure import Record, Structure
from hsearch.structures import plain as plain  # whose classes take the others' place for a problem in plain Python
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
