"""Writes the states of a traced search as text, for tables of expansions."""

from typing import Any

import attrs

from hsearch.playback.shown import Shown


def state_texts(result: Shown) -> list[str]:
    """Returns each expanded state as text: a name or a point as it is, and a longer one as the domain writes it."""
    problem = result.problem

    def text(state: Any, presented: Any) -> str:
        is_short = not isinstance(presented, tuple) or len(presented) <= 2
        return str(presented) if is_short else problem.domain.write(attrs.evolve(problem, start=state))

    return [text(state, step.state) for step, state in zip(result.trace or (), result.traced_states or (), strict=True)]
