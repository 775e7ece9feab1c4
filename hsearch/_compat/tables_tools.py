"""The entries of `tables` for `hsearch.tools` and `hsearch.execution`."""

from typing import Any

_WORKERS = "hsearch._compat.benchmark_workers"

MODULES: dict[str, str] = {
    "hsearch.tools.benchmark.cluster": _WORKERS,
    "hsearch.tools.training.dice": "hsearch.tools.training.random_generator",
    "hsearch.tools.training.games": "hsearch.tools.training.episodes",
    "hsearch.tools.training.school": "hsearch.tools.training.threads",
}
NAMES: dict[str, dict[str, str]] = {
    "hsearch.execution.cluster": {
        "connect": "hsearch.execution.connection:connect",
        "dask": "hsearch.execution.connection:import_dask",
    },
    "hsearch.tools.benchmark.provenance": {
        "code_of": f"{_WORKERS}:code_of",
        "code_of_package": f"{_WORKERS}:code_of_package",
        "machine": "hsearch.execution.machines:machine",
    },
    "hsearch.tools.benchmark.worker": {
        "OtherCode": "hsearch.tools.benchmark.executors:CodeChanged",
        "Worker": f"{_WORKERS}:Worker",
        "log": f"{_WORKERS}:log",
        "pack": f"{_WORKERS}:pack",
        "serve": "hsearch.execution.worker:serve",
    },
    "hsearch.tools.checking.plain": {"PlainSpace": "PlainExplicitSpace"},
    "hsearch.tools.checking.spaces": {"Space": "ExplicitSpace"},
    "hsearch.tools.training.episodes": {
        "Games": "Episodes",
        "Lessons": "Examples",
        "Openings": "Starts",
        "Outcome": "hsearch._compat.training:Outcome",
        "Player": "Actor",
        "RIVALS": "NEGATIVES",
        "play": "run_episodes",
    },
    "hsearch.tools.training.learner": {"find_slopes": "add_gradients"},
    "hsearch.tools.training.random_generator": {"Dice": "RandomGenerator"},
    "hsearch.tools.training.threads": {"School": "TrainingThreads"},
    "hsearch.tools.training.trainer": {"Exam": "Validation"},
}
MEMBERS: dict[str, dict[str, Any]] = {
    "hsearch.execution.sources:Audit": {"unlike": "differing"},
    "hsearch.tools.checking.plain:PlainExplicitSpace": {"whole": "is_complete"},
    "hsearch.tools.checking.spaces:ExplicitSpace": {"like": "goal_key", "whole": "is_complete"},
    "hsearch.tools.training.curriculum:Curriculum": {"next_games": "next_starts"},
    "hsearch.tools.training.episodes:Actor": {"play": "run"},
    "hsearch.tools.training.episodes:EpisodeResults": {"lessons": "examples"},
    "hsearch.tools.training.episodes:Episodes": {
        "dice": "rng",
        "lessons": "examples",
        "openings": "starts",
        "rivals": "negatives",
    },
    "hsearch.tools.training.learner:Learner": {"lessons_seen": "examples_seen", "study": "train_batch"},
    "hsearch.tools.training.threads:TrainingThreads": {"games": "episodes", "open": "running"},
    "hsearch.tools.training.weights:Weights": {"slopes": "gradients"},
}
KEYWORDS: dict[str, dict[str, str]] = {
    "hsearch.tools.checking.pinpointing:over_states": {"survey": "evaluate"},
    "hsearch.tools.exploring.page:page": {"census": "layers"},
    "hsearch.tools.training.episodes:Actor.run": {"openings": "starts"},
    "hsearch.tools.training.episodes:Episodes.has_room": {"like": "root"},
    "hsearch.tools.training.episodes:Episodes.note_layer": {"like": "root"},
    "hsearch.tools.training.episodes:run_episodes": {"games": "episodes"},
    "hsearch.tools.training.learner:Learner.remember": {"lessons": "examples"},
    "hsearch.tools.training.learner:add_gradients": {"lessons": "examples"},
    "hsearch.tools.training.weights:descend": {"slopes": "gradients"},
}
