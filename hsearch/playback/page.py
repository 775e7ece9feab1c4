"""Makes one offline HTML page that plays solutions and traced searches, and plots the heuristics along the way.

The data goes into page.html as JSON, and player.js and chart.js show it. States are drawn by a *stage*, a JavaScript
function that the domain supplies (see `Domain.stage`).
"""

import html
from collections.abc import Sequence
from importlib import resources
from typing import Any, NamedTuple

from hsearch.engine import probes
from hsearch.engine.probes import along
from hsearch.jit.memo import frozen_plugins
from hsearch.jit.modes import interpreting_if
from hsearch.jit.trial import briefly
from hsearch.model.domain import Problem
from hsearch.model.heuristic import Heuristic, Max, Sum
from hsearch.playback import traces
from hsearch.playback.shown import Shown
from hsearch.support import templates
from hsearch.support.errors import InputError
from hsearch.support.json_values import as_json

_MAX_SAMPLES = 500  # points on a curve
# The stage of a domain that has none of its own. It shows the text from `Domain.draw`.
_TEXT_STAGE = """(element, frames) => {
  const text = element.appendChild(document.createElement("pre"));
  return step => { text.textContent = frames[step]; };
}"""


class Solution(NamedTuple):
    """One instance on the page: its moves, the heuristic to plot along them, and the search's result."""

    title: str
    caption: str
    problem: Problem
    path: Sequence[int] | None  # None if there is only a search to replay
    heuristic: Heuristic | None
    interpreted: bool = False
    result: Shown | None = None  # None unless a search was run


def can_show(result: Shown) -> bool:
    """Whether a result has a solution or a trace to play."""
    return result.path is not None or bool(result.trace)


def solution_of(result: Shown) -> Solution:
    """Returns what the page shows of a result. Raises InputError if there is nothing to play."""
    if not can_show(result):
        raise InputError(f"there is no solution to show: {result.verdict}")
    title, caption = f"Instance {result.instance}: {result.verdict}", f"{result.search} with {result.heuristic}"
    return Solution(title, caption, result.problem, result.path, result.guide, result.interpreted, result)


def of_results(results: Sequence[Shown]) -> str:
    """Returns the HTML of a page that plays these results."""
    return page([solution_of(result) for result in results])


def page(solutions: Sequence[Solution]) -> str:
    """Returns the HTML of a page that plays these solutions, with a menu if there are several."""
    with frozen_plugins(), interpreting_if(any(solution.interpreted for solution in solutions)):
        return briefly(lambda: _page(solutions))


def _page(solutions: Sequence[Solution]) -> str:
    scripts: list[str] = []
    described = []
    for title, caption, problem, path, heuristic, _, result in solutions:
        domain = problem.domain
        script, data = domain.stage(problem, path or []) or (
            _TEXT_STAGE,
            [domain.draw(rest) for _, rest in along(problem, path or [])],
        )
        if script not in scripts:
            scripts.append(script)
        described.append(
            {"title": title, "caption": caption, "stage": scripts.index(script), "data": data}
            | ({} if path is None else {"moves": _moves(problem, path)} | _curves(problem, path, heuristic))
            | ({} if result is None else {"effort": _effort(result), "trace": _trace(result, script)})
        )
    player = [(resources.files(__package__) / name).read_text("utf-8") for name in ("chart.js", "player.js")]
    return templates.render(__package__, "page.html", solutions=described, scripts=scripts, player=player)


def _moves(problem: Problem, path: Sequence[int]) -> str | list[str]:
    """The names of the moves. Single characters are joined into one string, which keeps the page small."""
    names = list(map(str, problem.domain.write_moves(problem, path)))
    return "".join(names) if all(len(name) == 1 and name.isascii() for name in names) else names


def _effort(result: Shown) -> list[tuple[str, str]]:
    """The search's counts and time, each as a label and its text."""
    counts = [(name, getattr(result, name)) for name in ("expanded", "generated", "stored")]
    seconds = f"{result.seconds:,.{3 if result.seconds >= 0.01 else 5}f}"
    return [*((name, f"{count:,}") for name, count in counts if count is not None), ("seconds", seconds)]


def _trace(result: Shown, script: str) -> dict[str, Any] | None:
    """The data for replaying the search's expansions, or None if it was not traced."""
    if not result.trace:
        return None
    return {
        "expanded": result.expanded,
        "texts": traces.state_texts(result),
        "g": [float(step.g) for step in result.trace],
        "h": [float(step.h) for step in result.trace],
        # Only a stage that draws the search needs them, and they would double the page.
        "states": [as_json(step.state) for step in result.trace] if "search" in script else [],
    }


def framed(solution: Solution) -> str:
    """Returns a page inside an iframe, for a notebook. The frame keeps their scripts and styles apart."""
    source = html.escape(page([solution]))
    style = "width:100%;height:720px;border:0"
    return f'<iframe srcdoc="{source}" title="solution" sandbox="allow-scripts" style="{style}"></iframe>'


def _curves(problem: Problem, path: Sequence[int], heuristic: Heuristic | None) -> dict[str, Any]:
    """The chart's data: at evenly spaced steps, the cost that is left, the heuristic's value and that of each term."""
    domain, stride = problem.domain, 1 + len(path) // _MAX_SAMPLES
    steps, rests = zip(*along(problem, path, stride), strict=True)
    left = [0.0]
    for made, rest in zip(steps[-2::-1], rests[-2::-1], strict=True):
        left.append(left[-1] + domain.replay(rest, path[made : made + stride])[1])
    curves = {"moves left" if domain.unit_costs else "cost left": left[::-1]}
    parts = heuristic.parts if isinstance(heuristic, Sum | Max) else ()
    try:
        for term in [] if heuristic is None or heuristic.vanishes else [heuristic, *parts]:
            curves[str(term)] = [float(probes.estimate(term, rest)) for rest in rests]
    except InputError:
        pass  # the problem is too large for kernels, so no heuristic can be evaluated
    if len(curves) == 1:
        curves["lower bound"] = [domain.lower_bound(rest) for rest in rests]
    return {
        "steps": steps,
        "unit": "moves" if domain.unit_costs else "cost",
        "curves": [[name, [round(float(value), 3) for value in values]] for name, values in curves.items()],
    }
