"""The page that `hsearch explore --html` writes."""

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hsearch.support import templates
from hsearch.tools.benchmark.plots import STYLE, as_svg
from hsearch.tools.exploring.layer_counts import LayerCounts

_MOST_BARS = 120


def page(layers: LayerCounts, /) -> str:
    """Returns a self-contained HTML page with a chart and a table of the counts."""
    return templates.render(__package__, "page.html", layers=layers, chart=_chart(layers))


def _chart(layers: LayerCounts) -> str:
    counts = layers.counts
    with mpl.rc_context(STYLE):
        figure = Figure(figsize=(9, 4.2), layout="constrained")
        axes = figure.subplots()
        if len(counts) <= _MOST_BARS:
            axes.bar(range(len(counts)), counts, color="#3b7dbb")
        else:
            axes.plot(counts, color="#3b7dbb")
        if is_steep := max(counts) > 1000:
            axes.set(yscale="log", ylim=(0.5, None))
            axes.minorticks_off()
        else:
            axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set(xlabel=f"moves from the {layers.origin}", ylabel="states" + " (logarithmic)" * is_steep)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter("{x:,.0f}")
        axes.grid(True, axis="y")
        return as_svg(figure, "layers")
