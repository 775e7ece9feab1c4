"""Writes tables as CSV, Markdown and LaTeX. Names that users chose are escaped, so none is read as markup."""

import csv
import io
import re
from collections.abc import Iterator

from hsearch.support.errors import printable
from hsearch.tools.benchmark.folder import Row
from hsearch.tools.benchmark.summary import Table

_LATEX = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
}


def as_csv(rows: list[Row]) -> Iterator[str]:
    """Yields the rows as CSV text, with the moves in the last column and without the keys."""
    columns = [name for name in (rows[0] if rows else ()) if name not in ("moves", "key")] + ["moves"]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows([_cell(row.get(name)) for name in columns] for row in rows)
    yield text.getvalue()


def _cell(value: object) -> object:
    """Returns a value for a CSV cell. Text that a spreadsheet would run as a formula gets a leading quote."""
    text = " ".join(map(str, value)) if isinstance(value, list) else value
    is_formula = isinstance(text, str) and text.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r", "\n"))
    return f"'{text}" if is_formula else text


def as_markdown(table: Table) -> str:
    """Returns the table as a Markdown section."""

    def escape(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|&~$#])", r"\\\1", printable(text))

    rule = ["---"] + ["---:"] * (len(table.header) - 1)
    cells = [map(escape, table.header), rule, *(map(escape, row) for row in table.body)]
    lines = [f"## {escape(table.title)}", "", *(f"| {' | '.join(row)} |" for row in cells), "", escape(table.note)]
    return "\n".join(lines).rstrip() + "\n\n"


def as_latex(table: Table) -> str:
    """Returns the table as a LaTeX float, which needs the booktabs package."""

    def escape(text: str) -> str:
        return "".join(_LATEX.get(char, char) for char in printable(text))

    def line(cells: list[str]) -> str:
        return "    " + " & ".join(map(escape, cells)) + r" \\"

    lines = [
        r"\begin{table}",
        r"  \centering",
        rf"  \caption{{{escape(f'{table.title}. {table.note}'.strip())}}}",
        rf"  \begin{{tabular}}{{l{'r' * (len(table.header) - 1)}}}",
        r"    \toprule",
        line(table.header),
        r"    \midrule",
        *map(line, table.body),
        r"    \bottomrule",
        r"  \end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n\n"
