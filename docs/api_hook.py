"""A MkDocs hook that ends the API page with the docstring of each name in hsearch/public.py."""

import runpy
from pathlib import Path

PUBLIC = runpy.run_path(str(Path(__file__).parents[1] / "hsearch/public.py"))["PUBLIC"]


def on_page_markdown(markdown, page, **_):
    if page.file.src_uri != "reference/api.md":
        return markdown
    parts = [markdown]
    for module, names in PUBLIC.items():
        parts += [f"## `{module}`", *(f"::: {module}.{name}" for name in names)]
    return "\n\n".join(parts)
