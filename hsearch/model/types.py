"""Names for the values that kernels pass around, so that mypy notices when two are swapped."""

from typing import TYPE_CHECKING, Any, NewType

State = tuple[int, ...]  # in Python: a domain's small whole numbers
Key = tuple[int, ...]  # a state, packed. The words are signed, since numba turns a mix with unsigned ones into floats
Move = int  # an index into `Domain.move_names`
Cost = float  # of a move or a path; an int where every move costs 1

# Only a plugin knows what these hold. The framework hands them on unopened.
KernelState = NewType("KernelState", object)  # a state as `Rules.unpack` gives it
DomainData = NewType("DomainData", object)  # what `Domain.data` returns
HeuristicData = NewType("HeuristicData", object)  # what `Heuristic.data` returns
Memo = NewType("Memo", object)  # what a heuristic remembers of a state

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    NodeId = NewType("NodeId", int)  # the number of a state in a search's table
    Untried = NewType("Untried", int)  # the moves that a node has yet to try; see `Space.expand`

    # A plugin's own types for its data, its states and its memos.
    D = TypeVar("D", default=Any)
    S = TypeVar("S", default=Any)
    M = TypeVar("M", default=Any)
else:
    from typing import TypeVar

    NodeId = Untried = int  # since kernels call it, and numba cannot call a NewType
    D, S, M = map(TypeVar, "DSM")
