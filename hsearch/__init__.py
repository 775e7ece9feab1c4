"""Pluggable heuristic search: domains, heuristics and searches that compile into one loop."""

from typing import TYPE_CHECKING

from hsearch import released
from hsearch.support.lazy import offering

if TYPE_CHECKING:
    from hsearch.api import evaluate as evaluate
    from hsearch.api import generate as generate
    from hsearch.api import read as read
    from hsearch.api import solve as solve
    from hsearch.api import suite as suite
    from hsearch.api import verify as verify
    from hsearch.benchmark import bench as bench
    from hsearch.benchmark import report as report
    from hsearch.checking import assert_sound as assert_sound
    from hsearch.checking import check as check
    from hsearch.config.plugin_files import load_plugin as load_plugin
    from hsearch.engine.result import Result as Result
    from hsearch.engine.run import Run as Run
    from hsearch.engine.status import Status as Status
    from hsearch.exploring import explore as explore
    from hsearch.interfaces.domain import Domain as Domain
    from hsearch.interfaces.estimator import Estimator as Estimator
    from hsearch.interfaces.functions import heuristic as heuristic
    from hsearch.interfaces.heuristic import Heuristic as Heuristic
    from hsearch.interfaces.heuristic import Max as Max
    from hsearch.interfaces.packing import Packing as Packing
    from hsearch.interfaces.problem import Problem as Problem
    from hsearch.interfaces.rules import Rules as Rules
    from hsearch.interfaces.search import Search as Search
    from hsearch.interfaces.topics.abstracting import ByPlaces as ByPlaces
    from hsearch.interfaces.topics.abstracting import ByValues as ByValues
    from hsearch.interfaces.topics.abstracting import Piece as Piece
    from hsearch.support.errors import InputError as InputError
    from hsearch.support.errors import InvalidSolution as InvalidSolution
    from hsearch.support.text import Source as Source
    from hsearch.training.trainer import train as train

# Names load on first use, so that `hsearch --help` does not wait for numba.
_MODULES = {
    "api": ["evaluate", "generate", "read", "solve", "suite", "verify"],
    "interfaces.domain": ["Domain"],
    "interfaces.problem": ["Problem"],
    "interfaces.rules": ["Rules"],
    "benchmark": ["bench", "report"],
    "exploring": ["explore"],
    "checking": ["assert_sound", "check"],
    "interfaces.functions": ["heuristic"],
    "config.plugin_files": ["load_plugin"],
    "support.errors": ["InputError", "InvalidSolution"],
    "interfaces.estimator": ["Estimator"],
    "interfaces.heuristic": ["Heuristic", "Max"],
    "interfaces.packing": ["Packing"],
    "engine.result": ["Result"],
    "engine.status": ["Status"],
    "engine.run": ["Run"],
    "interfaces.search": ["Search"],
    "interfaces.topics.abstracting": ["ByPlaces", "ByValues", "Piece"],
    "support.text": ["Source"],
    "training.trainer": ["train"],
}
__all__, __getattr__ = offering(__name__, _MODULES)

released.install()


def __dir__() -> list[str]:
    return __all__
