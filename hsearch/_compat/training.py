"""The released form of `EpisodeResults`, whose constructor calls the examples `lessons`."""

from typing import Any

from hsearch.tools.training.episodes import EpisodeResults, Examples


class Outcome(EpisodeResults):
    def __new__(cls, lengths: Any, costs: Any, lessons: Examples) -> "Outcome":
        return super().__new__(cls, lengths, costs, lessons)
