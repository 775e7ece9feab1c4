"""Draws the report's plots, as SVG.

Each function in `_PLOTS` draws on the axes that it is given and returns a caption, or None if it has nothing to show.
"""

import io
import textwrap
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator, NullFormatter

from hsearch.support.errors import printable
from hsearch.tools.benchmark.summary import Comparison

STYLE: Any = {
    "svg.fonttype": "none",
    "font.family": "sans-serif",
    "font.size": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
}
_MOST_POINTS = 1500  # in one series; more would only make the file larger
_MOST_BINS = 8
_MARKERS = "osD^vP"


class Plot(NamedTuple):
    """One finished plot. Its `name` becomes part of its file's name."""

    name: str
    title: str
    caption: str
    svg: str
    telling: bool = True  # whether it adds anything to the table; if not, the page leaves it out


def draw(comparison: Comparison) -> Iterator[Plot]:
    """Yields each plot for which the comparison has data."""
    telling = {
        "solved": comparison.solved != comparison.rows,
        "tradeoff": len(comparison.rows) > 1,
        "excess": any(any(comparison.excess(name)) for name in comparison.rows),
    }
    for name, (title, plot) in _PLOTS.items():
        with mpl.rc_context(STYLE):
            figure = Figure(figsize=(9, 4.2), layout="constrained")
            if caption := plot(figure.subplots(), comparison):
                heading = title.format(measure=comparison.measure, excess=comparison.excess_name).capitalize()
                svg = as_svg(figure, f"{comparison.suite} {name}")
                yield Plot(name, heading, caption, svg, telling.get(name, True))


def as_svg(figure: Figure, salt: str) -> str:
    """Returns a figure as an `<svg>` element. `salt` makes its ids repeatable, and unlike those of other figures."""
    text = io.StringIO()
    with mpl.rc_context({"svg.hashsalt": printable(salt)}), warnings.catch_warnings(action="ignore"):
        figure.savefig(text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return text.getvalue()[text.getvalue().index("<svg") :]


def _label(name: str) -> str:
    text = printable(name)
    return (text if len(text) <= 52 else f"{text[:51]}…").replace("$", r"\$")  # a $ would start mathematics


def _series_style(index: int) -> dict[str, Any]:
    return {"color": f"C{index % 10}", "marker": _MARKERS[(index + index // 10) % len(_MARKERS)]}


def _legend(axes: Any, handles: list[Any], labels: list[str]) -> None:
    axes.figure.set_figheight(max(4.2, 0.2 * len(labels) + 0.4))
    axes.figure.legend(handles, [_label(label) for label in labels], loc="outside right upper", fontsize=9)
    axes.grid(True)


def _logarithmic(axes: Any) -> None:
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1,) if high > 300 * low else (1, 2, 5)))
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:,.0f}" if value >= 100 else f"{value:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())


def _bars(axes: Any, names: list[str], series: dict[str, list[int]], colours: list[Any], title: str) -> None:
    """Draws a stacked bar for each configuration."""
    axes.figure.set_figheight(max(1.1 + 0.32 * len(names), 0.22 * len(series) + 0.6))
    left, widest = np.zeros(len(names)), max(map(sum, zip(*series.values(), strict=True)))
    for (label, counts), colour in zip(series.items(), colours, strict=True):
        bars = axes.barh(range(len(names)), counts, left=left, color=colour, label=label, edgecolor="white")
        ink = "white" if np.dot(mpl.colors.to_rgb(colour), [0.3, 0.6, 0.1]) < 0.55 else "black"
        texts = [f"{count:,}" if count > 0.012 * widest * (len(str(count)) + 1) else "" for count in counts]
        axes.bar_label(bars, texts, label_type="center", color=ink, fontsize=9)
        left += counts
    axes.set_yticks(range(len(names)), map(_label, names))
    axes.set(xlabel="instances", ylim=(len(names) - 0.5, -0.5))
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    axes.figure.legend(loc="outside right upper", title=title, fontsize=9)


def _solved(axes: Any, comparison: Comparison) -> str:
    palette = {"solved": "#3b7dbb", "unsolvable": "#777777", "crashed": "#b2182b", "gave-up": "#c2a5cf"}
    palette |= {"time-limit": "#fdb863", "node-limit": "#fee0b6", "memory-limit": "#e08214"}
    counts = [Counter(row["status"] for row in rows) for rows in comparison.rows.values()]
    series = {status: [count[status] for count in counts] for status in dict.fromkeys(s for c in counts for s in c)}
    series = dict(sorted(series.items(), key=lambda pair: pair[0] != "solved"))
    _bars(axes, list(comparison.rows), series, [palette.get(status, "#444444") for status in series], "status")
    return "How each run ended."


def _tradeoff(axes: Any, comparison: Comparison) -> str | None:
    """Plots each configuration's mean cost against its mean effort, with the Pareto front."""
    if not comparison.common:
        return None
    points = {
        name: (max(comparison.mean(name, "generated") or 0, 1), comparison.mean(name, "cost") or 0)
        for name in comparison.rows
    }
    front: list[tuple[float, float]] = []
    for point in sorted(points.values()):
        if not front or point[1] < front[-1][1]:
            front.append(point)
    line = axes.step(*zip(*front, strict=True), where="post", color="#999999", linestyle="--")
    handles = [
        axes.scatter(*point, s=55, zorder=3, **_series_style(index)) for index, point in enumerate(points.values())
    ]
    axes.set(xlabel="mean states generated", ylabel=f"mean {comparison.measure}")
    _logarithmic(axes)
    _legend(axes, [*handles, *line], [*points, "Pareto front"])
    return f"Lower and further left is better. {comparison.basis}"


def _spread(axes: Any, comparison: Comparison) -> str | None:
    """Draws box plots of each configuration's effort, time and cost."""
    if not comparison.common:
        return None
    figure, names = axes.figure, list(comparison.rows)
    axes.remove()
    figure.set_figheight(1.1 + 0.36 * len(names))
    fields = {"generated": ("states generated", 1), "seconds": ("seconds", 1e-6), "cost": (comparison.measure, 0)}
    panels = figure.subplots(1, len(fields), sharey=True)
    for panel, (field, (label, least)) in zip(panels, fields.items(), strict=True):
        for index, name in enumerate(names):
            values = [max(float(value or 0), least) for value in comparison.values(name, field)]
            low, first, median, third, high = np.percentile(values, [0, 25, 50, 75, 100])
            colour = _series_style(index)["color"]
            panel.plot([low, high], [index, index], color=colour, marker="|", linewidth=1)
            panel.plot([first, third], [index, index], color=colour, linewidth=10, solid_capstyle="butt")
            panel.plot(median, index, marker="o", markersize=5, color="white", markeredgecolor="black")
        panel.set(xlabel=label, ylim=(len(names) - 0.5, -0.5))
        panel.grid(True, axis="x")
        panel.tick_params(axis="y", length=0)
        if least and panel.dataLim.x1 > 100 * panel.dataLim.x0:
            panel.set_xscale("log")
            panel.minorticks_off()
            panel.xaxis.set_major_locator(LogLocator(numticks=4))
        else:
            panel.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
        panel.xaxis.set_major_formatter(EngFormatter(sep="") if field == "generated" else "{x:g}")
    panels[0].set_yticks(range(len(names)), [textwrap.fill(_label(name), 28, break_long_words=False) for name in names])
    return (
        "The dot is the median, the bar holds the middle half, and the line runs from the least to the most, "
        f"over the {len(comparison.common):,} instances that every configuration solved."
    )


def _excess(axes: Any, comparison: Comparison) -> str | None:
    """Draws how many solutions exceed the optimum by each amount."""
    excess = {name: np.array(comparison.excess(name)) for name in comparison.rows}
    tops = np.unique(np.concatenate(list(excess.values())))
    if not len(tops):
        return None
    labels = [f"{value:.4g}" for value in tops]
    if len(tops) > _MOST_BINS and tops[-1] > 0:
        doubling = 2.0 ** np.arange(np.ceil(np.log2(tops[tops > 0][0])), np.ceil(np.log2(tops[-1])) + 1)
        tops = np.array([0, *doubling[1 - _MOST_BINS :]])
        labels = ["0", *(f"up to {top:g}" for top in tops[1:])]
    counts = [np.bincount(np.searchsorted(tops, values), minlength=len(tops)) for values in excess.values()]
    series = {label: [int(count[index]) for count in counts] for index, label in enumerate(labels)}
    warm = mpl.colormaps["YlOrRd"](np.linspace(0.15, 0.95, len(tops)))
    colours = ["#3b7dbb" if top == 0 else tuple(colour) for top, colour in zip(tops, warm, strict=True)]
    _bars(axes, list(excess), series, colours, comparison.excess_name)
    return f"The solved instances among the {len(comparison.optimum):,} whose optimum is published or proven."


def _times(axes: Any, comparison: Comparison) -> str | None:
    """Plots the instances solved against the time allowed for each."""
    solved = {name: np.sort([row["seconds"] for row in rows]) for name, rows in comparison.solved.items()}
    if not any(map(len, solved.values())):
        return None
    handles = []
    for index, seconds in enumerate(solved.values()):
        shown = np.linspace(0, len(seconds) - 1, min(len(seconds), _MOST_POINTS)).round().astype(int)
        handles += axes.step(
            seconds[shown], shown + 1, where="post", markevery=[-1] * bool(len(shown)), **_series_style(index)
        )
    axes.set(xlabel="seconds for one instance", ylabel="instances solved", ylim=(0, None))
    axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    _logarithmic(axes)
    _legend(axes, handles, list(solved))
    return "How many instances each configuration solves within a given time. Set-up is not counted."


def _estimates(axes: Any, comparison: Comparison) -> str | None:
    """Plots each heuristic's value at the start against the optimal cost."""
    points: dict[str, set[tuple[float, float]]] = {}
    for row in (row for rows in comparison.rows.values() for row in rows):
        if row["estimate"] is not None and row["position"] in comparison.optimum:
            points.setdefault(row["heuristic"], set()).add((comparison.optimum[row["position"]], row["estimate"]))
    if not points:
        return None
    handles = []
    for index, pairs in enumerate(points.values()):
        shown = sorted(pairs)[:: 1 + len(pairs) // _MOST_POINTS]
        handles.append(axes.scatter(*zip(*shown, strict=True), s=18, alpha=0.6, linewidths=0, **_series_style(index)))
    span = [min(comparison.optimum.values()), max(comparison.optimum.values())]
    handles += axes.plot(span, span, color="#999999", linestyle="--")
    axes.set(xlabel="true distance", ylabel="heuristic value of the start")
    _legend(axes, handles, [*points, "exact"])
    return "A point above the dashed line is an overestimate."


_PLOTS: dict[str, tuple[str, Callable[[Any, Comparison], str | None]]] = {
    "solved": ("Instances solved", _solved),
    "tradeoff": ("{measure} against effort", _tradeoff),
    "spread": ("Spread over the instances", _spread),
    "excess": ("{excess}", _excess),
    "times": ("Instances solved against time", _times),
    "estimates": ("Heuristic value against true distance", _estimates),
}
