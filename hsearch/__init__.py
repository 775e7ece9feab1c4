"""Pluggable heuristic search: domains, heuristics and searches that compile into one loop."""

from typing import TYPE_CHECKING

from hsearch import _compat
from hsearch.public import TOP_LEVEL
from hsearch.support.lazy import offering

if TYPE_CHECKING:
    from hsearch.api import evaluate as evaluate
    from hsearch.api import generate as generate
    from hsearch.api import read as read
    from hsearch.api import solve as solve
    from hsearch.api import suite as suite
    from hsearch.api import verify as verify
    from hsearch.config.plugin_files import load_plugin as load_plugin
    from hsearch.engine.run import Run as Run
    from hsearch.engine.search import Search as Search
    from hsearch.engine.status import Status as Status
    from hsearch.model.abstractions import ByPlaces as ByPlaces
    from hsearch.model.abstractions import ByValues as ByValues
    from hsearch.model.abstractions import Piece as Piece
    from hsearch.model.automata import forbidding as forbidding
    from hsearch.model.changes import Change as Change
    from hsearch.model.domain import Domain as Domain
    from hsearch.model.domain import Problem as Problem
    from hsearch.model.estimator import Estimator as Estimator
    from hsearch.model.functions import heuristic as heuristic
    from hsearch.model.heuristic import Heuristic as Heuristic
    from hsearch.model.heuristic import Max as Max
    from hsearch.model.packing import Packing as Packing
    from hsearch.model.rules import Rules as Rules
    from hsearch.solving.result import Result as Result
    from hsearch.support.errors import InputError as InputError
    from hsearch.support.errors import InvalidSolution as InvalidSolution
    from hsearch.support.text import Source as Source
    from hsearch.tools.benchmark import bench as bench
    from hsearch.tools.benchmark import report as report
    from hsearch.tools.checking import assert_sound as assert_sound
    from hsearch.tools.checking import check as check
    from hsearch.tools.exploring import explore as explore
    from hsearch.tools.training.trainer import train as train

# Names load on first use, so that `hsearch --help` does not wait for numba.
__all__, __getattr__ = offering(__name__, TOP_LEVEL)

_compat.install()


def __dir__() -> list[str]:
    return __all__
