"""The first interface: a state space."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

from hsearch.interfaces.guarantees import guard_statements
from hsearch.interfaces.packing import Packing
from hsearch.interfaces.rules import Rules
from hsearch.interfaces.topics.abstracting import Abstracting
from hsearch.interfaces.topics.hints import Hints
from hsearch.interfaces.topics.instances import Instances
from hsearch.interfaces.topics.learning import Learning
from hsearch.interfaces.topics.showing import Showing
from hsearch.interfaces.topics.solutions import Solutions


class Domain(Instances, Solutions, Showing, Hints, Abstracting, Learning):
    """A state space. In Python a state is a tuple of small whole numbers; in kernels it is packed.

    A subclass must give the three things below. All else is optional, and lies in the classes that this one extends:
    reading `Instances`, checking `Solutions`, `Showing` them, `Hints` for searches, `Abstracting` for patterns and
    `Learning` for guides.
    """

    kind: ClassVar[str] = "domain"
    is_plain: ClassVar[bool] = False  # true for the domain of `Problem.from_functions` alone

    # The members that have no bearing on the kernels or their data.
    _descriptive: ClassVar[frozenset[str]] = frozenset(
        {*vars(Instances), *vars(Solutions), *vars(Showing), "defaults", "obstacle", "lower_bound", "quick_search"}
    ) - {"state_shape"}

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        guard_statements(cls, Domain)

    @property
    @abstractmethod
    def packing(self) -> Packing:
        """How many numbers make a state, and how large they get."""

    @property
    @abstractmethod
    def move_names(self) -> Sequence[str]:
        """A name for each move, in the order that searches try them."""

    @abstractmethod
    def rules(self) -> Rules:
        """The kernels. What they close over is compiled in as constants."""

    def data(self) -> Any:
        """What the kernels get at run time, such as a map: arrays and numbers, in tuples. New data compiles nothing."""
        return ()
