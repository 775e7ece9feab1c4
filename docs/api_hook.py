"""A MkDocs hook that ends the API page with the docstring of each name in hsearch/public.py."""

import importlib
import inspect
import runpy
from pathlib import Path

import attrs

PUBLIC = runpy.run_path(str(Path(__file__).parents[1] / "hsearch/public.py"))["PUBLIC"]
RETURNED = [
    "hsearch.tools.checking.findings.Findings",
    "hsearch.tools.exploring.layer_counts.LayerCounts",
    "hsearch.tools.training.trainer.Validation",
]


def on_page_markdown(markdown, page, **_):
    if page.file.src_uri != "reference/api.md":
        return markdown
    parts = [markdown]
    for module, names in PUBLIC.items():
        parts.append(f"## `{module}`")
        for name in names:
            parts += [f"::: {module}.{name}", *constructor(module, name)]
    parts += ["## Values that the functions return", *(f"::: {path}" for path in RETURNED)]
    return "\n\n".join(parts)


def constructor(module, name):
    """The call that makes an attrs class or a named tuple, whose source has no `__init__` to show."""
    value = getattr(importlib.import_module(module), name)
    if not (isinstance(value, type) and (attrs.has(value) or hasattr(value, "_fields"))):
        return []
    signature = inspect.signature(value)
    bare = [one.replace(annotation=one.empty, default=shown(one.default)) for one in signature.parameters.values()]
    return [f"Make one with `{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}`."]


def shown(default):
    is_simple = default is inspect.Parameter.empty or isinstance(default, str | int | float | None)
    return default if is_simple else ...
