"""The ready-to-run design files that ship with gearcad."""

from importlib.resources import files
from pathlib import Path

from gearcad.spec.table import quote, suggest
from gearengine.errors import InputError


def templates() -> dict[str, Path]:
    """Each template's file, by name."""
    checkout = Path(__file__).parents[2]
    if (checkout / "engine" / "gearengine").is_dir():
        # An editable install holds only a copy, which goes stale.
        found = list((checkout / "templates").iterdir())
    else:
        found = [Path(str(entry)) for entry in files("gearcad_templates").iterdir()]
    return {path.stem: path for path in sorted(found) if path.suffix == ".toml"}


def template_text(name: str) -> str:
    """A template's file as text. Raises `InputError` for an unknown name."""
    known = templates()
    if name not in known:
        raise InputError(f"there is no template {quote(name)}; {suggest(name, known)}")
    return known[name].read_text(encoding="utf-8")


def template_summary(name: str) -> str:
    """The comment on a template's first line."""
    return template_text(name).splitlines()[0].lstrip("# ")
