"""Renders HTML from the Jinja templates that lie beside the code."""

from importlib import resources
from typing import Any


def render(package: str | None, name: str, **values: Any) -> str:
    """Fills in the template file `name` of a package. Values are escaped, unless the template marks them as safe."""
    import jinja2  # slow to import, and most runs write no page

    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    return environment.from_string((resources.files(str(package)) / name).read_text("utf-8")).render(values)
