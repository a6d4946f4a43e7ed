"""Finds the encodings, and renders facts through the templates."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import jinja2

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the encodings inside the package. A checkout keeps them beside it.
ENCODINGS = next(
    folder for folder in (_PACKAGE / "encodings", _PACKAGE.parent / "encodings") if folder.is_dir()
)


@cache
def encoding(*names: str) -> str:
    return "".join((ENCODINGS / f"{name}.lp").read_text(encoding="utf-8") for name in names)


def term(value: str | int | tuple[Any, ...]) -> str:
    """An ASP term; a tuple is a function's name and arguments.

    Strings know only these three escapes, so JSON's would be wrong.
    """
    if isinstance(value, int):
        return str(value)
    if isinstance(value, tuple):
        name, *arguments = value
        return f"{name}({','.join(map(term, arguments))})" if arguments else str(name)
    return '"' + value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
    auto_reload=False,
)
_TEMPLATES.filters["term"] = term


def facts_text(facts: Iterable[tuple[Any, ...]]) -> str:
    return "".join([f"{term(fact)}.\n" for fact in facts])


def render(template: str, **values: object) -> str:
    return _TEMPLATES.get_template(f"{template}.lp.j2").render(values)
