"""The editor's pages, script and style, made with the report's templates and viewer."""

import tomllib
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import ChoiceLoader, FileSystemLoader

from gearcad.editor.changing import side_defaults
from gearcad.report.page.write import STYLES, VIEWER_SCRIPTS, joined
from gearcad.report.templating import TEMPLATES
from gearcad.report.terms import symbol_of, words
from gearcad.spec.field_text import field_text
from gearcad.spec.form import FormKey, form_keys
from gearcad.spec.kinds import KINDS, kind_of
from gearcad.spec.templates import template_summary, template_text, templates

HERE = Path(__file__).parent
SCRIPTS = ("requests.js", "fields.js", "form.js", "text.js", "results.js", "saving.js", "main.js")

assert TEMPLATES.loader
_TEMPLATES = TEMPLATES.overlay(
    loader=ChoiceLoader([FileSystemLoader(HERE / "templates"), TEMPLATES.loader])
)


@dataclass(frozen=True)
class Card:
    """A template in the gallery."""

    name: str
    kind: str
    summary: str
    has_picture: bool


def render(template: str, **values: Any) -> str:
    """One of the editor's templates or the report's, filled in."""
    return _TEMPLATES.get_template(template).render(**values)


def script() -> str:
    """The report's viewer, and the editor's own script."""
    own = ((HERE / "script" / name).read_text(encoding="utf-8") for name in SCRIPTS)
    return "\n".join([joined("script", *VIEWER_SCRIPTS), *own])


def style() -> str:
    """The report's style sheets, and the editor's own."""
    return "\n".join([joined("style", *STYLES), (HERE / "editor.css").read_text(encoding="utf-8")])


def cards() -> list[Card]:
    """Every template, by kind; within one, the short ones with no search come first."""
    designs = {name: tomllib.loads(template_text(name)) for name in templates()}
    kinds = {name: kind_of(design) for name, design in designs.items()}
    names = sorted(designs, key=lambda n: ("optimize" in designs[n], len(template_text(n))))
    names.sort(key=lambda name: KINDS.index(kinds[name]))
    return [Card(n, kinds[n], template_summary(n), picture(n).is_file()) for n in names]


def picture(template: str) -> Path:
    """The manual's picture of a template, which the wheel carries too."""
    manual = HERE.parents[1] / "docs" / "images" / "gallery"
    folder = manual if manual.is_dir() else Path(str(files("gearcad_templates") / "gallery"))
    return folder / f"{template}.png"


def form(kind: str) -> list[dict[str, Any]]:
    """The keys of a kind as the script takes them: with a label, and their values as text."""
    return [_field(key) for key in form_keys(kind)]


def _field(key: FormKey) -> dict[str, Any]:
    name = key.path[-1]
    is_symbol = key.path[-2:-1] == ("factors",)
    return vars(key) | {
        "label": name if is_symbol else words(name),
        "help": symbol_of(name).label if is_symbol else key.help,
        "choices": [field_text(choice) for choice in key.choices],
        "default": ["" if one is None else field_text(one) for one in side_defaults(key)],
        "fields": [_field(inner) for inner in key.fields],
    }
