"""Writes a benchmark's report from its rows."""

import json

from hsearch.support import templates
from hsearch.support.sizes import show_bytes
from hsearch.tools.benchmark import formats, summary
from hsearch.tools.benchmark.folder import Folder, Manifest, Row


def write_report(folder: Folder, manifest: Manifest, rows: list[Row]) -> None:
    """Writes results.csv, summary.md, summary.tex, the plots and report.html into the folder."""
    from hsearch.tools.benchmark import plots  # matplotlib is slow to import, and workers need none of it

    comparisons = summary.compare(manifest, rows)
    tables = [comparison.table() for comparison in comparisons]
    drawings = [list(plots.draw(comparison)) for comparison in comparisons]
    folder.write("results.csv", formats.as_csv(rows))
    folder.write("summary.md", map(formats.as_markdown, tables))
    folder.write("summary.tex", map(formats.as_latex, tables))
    for number, drawn in enumerate(drawings, 1):
        for plot in drawn:
            folder.write(f"plots/{number}-{plot.name}.svg", [plot.svg])
    html = templates.render(
        __package__,
        "report.html",
        manifest=manifest,
        experiment=json.dumps(manifest["experiment"], indent=2, ensure_ascii=False),
        remarks=summary.remarks(manifest, rows),
        sections=list(zip(tables, drawings, strict=True)),
        show_bytes=show_bytes,
    )
    folder.write("report.html", [html])
