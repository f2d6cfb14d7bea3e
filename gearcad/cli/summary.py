"""A result as tables on the terminal. Users' text is never read as markup."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from gearcad.display import Units
from gearcad.report.terms import term_of, unit_label
from gearcad.storage.result import Result

if TYPE_CHECKING:
    from rich.console import Console

GEAR_COLUMNS = {
    "name": "gear",
    "teeth": "teeth",
    "module": "module",
    "helix_angle": "helix",
    "shift": "shift",
    "face_width": "width",
    "tip_diameter": "tip dia",
    "root_diameter": "root dia",
    "tip_thickness": "tip thickness",
}
MESH_COLUMNS = {
    "gears": "mesh",
    "center_distance": "center distance",
    "contact_ratio": "contact ratio",
    "overlap_ratio": "overlap ratio",
    "backlash": "backlash",
    "tip_clearance": "tip clearance",
    "specific_sliding": "root sliding",
}
RATING_COLUMNS = ("sigma_H", "S_H", "sigma_F", "S_F")
NOT_SECTIONS = ("input", "assembly", "checksums")
LEFT_OUT = {"gearbox": ("positions", "shafts")}
"""Lists that mostly repeat another table."""

UNITS = {"speeds": "rpm"}
LONG_COLUMNS = ("frequencies",)
MOST_ROWS = 50
WIDTH_OF_A_PIPE = 160


def print_result(result: Result) -> None:
    console, units = _console(), Units.of(result)
    legend = "inch units where marked, else metric" if units.inch else "lengths in mm"
    console.print(f"{result['name']} ({result['kind']}); {legend}", style="bold")
    _print_table(console, _columns(result["gears"], GEAR_COLUMNS, units))
    _print_table(console, _columns(result["meshes"], MESH_COLUMNS, units))
    ratings = [
        {"gears": mesh["gears"], **rating}
        for mesh in result["meshes"]
        if (rating := mesh.get("rating")) and any(key in rating for key in RATING_COLUMNS)
    ]
    rated = {key: key for key in RATING_COLUMNS if any(key in rating for rating in ratings)}
    _print_table(console, _columns(ratings, {"gears": "rating", **rated}, units))
    for name, section in result.items():
        if isinstance(section, dict) and name not in NOT_SECTIONS:
            shown = {key: section[key] for key in section if key not in LEFT_OUT.get(name, ())}
            _print_section(console, name, shown, units)
    _print_table(console, [_shaft_row(shaft, units) for shaft in result.get("shafts", ())])
    _print_warnings(console, result)


def print_checks(result: Result) -> None:
    """Always in metric units: in inches, most of what is allowed would round to zero."""
    columns = {key: key for key in ("subject", "name", "expected", "measured", "allowed", "unit")}
    rows = _columns(result["checks"], columns, Units())
    _print_table(console := _console(), rows, most=len(rows))
    _print_warnings(console, result)


def _print_warnings(console: "Console", result: Result) -> None:
    console.print()
    for warning in result["warnings"]:
        console.print(f"Warning: {warning}", style="yellow", soft_wrap=True)


def _console() -> "Console":
    from rich.console import Console

    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = WIDTH_OF_A_PIPE
    return console


def _columns(
    rows: Iterable[Mapping[str, Any]], titles: Mapping[str, str], units: Units
) -> list[dict[str, Any]]:
    return [
        dict(_shown(key, title, row.get(key), units) for key, title in titles.items())
        for row in rows
    ]


def _shown(key: str, title: str, value: Any, units: Units) -> tuple[str, Any]:
    """A title with its unit, and the value in that unit. Millimeters go without saying."""
    if key == "module" and isinstance(value, int | float):
        return units.tooth_size(value)
    unit = UNITS.get(key) or term_of(key).unit
    label = "" if unit == "fraction" else unit_label(unit, units)
    if not label or (label == "mm" and not units.inch) or isinstance(value, str | bool):
        return title, value
    return f"{title} ({label})", units.convert(value, unit)


def _variable_row(variable: Mapping[str, Any], units: Units) -> dict[str, Any]:
    unit = term_of(variable["name"].removeprefix("pinion_").removeprefix("wheel_")).unit
    ends = {key: units.convert(variable[key], unit) for key in ("value", "least", "most")}
    return {"name": variable["name"], **ends, "unit": unit_label(unit, units)}


def _shaft_row(shaft: Mapping[str, Any], units: Units) -> dict[str, Any]:
    """The safety is the lesser of fatigue and yield; the life is that in the hardest speed."""
    bearings = shaft["bearings"]
    row = {"shaft": shaft["name"]} | dict(
        _shown(key, key, shaft[key], units) for key in ("diameter", "length")
    )
    if rated := "fatigue_safety" in shaft:
        row["safety"] = round(min(shaft["fatigue_safety"], shaft["yield_safety"]), 2)
        deflection = max(gear["deflection"] for gear in shaft["deflections"])
        row.update([_shown("length", "deflection", deflection, units)])
    row["bearings"] = ", ".join(bearing["designation"] for bearing in bearings)
    if rated:
        row["least life (h)"] = round(min(bearing["least_life"] for bearing in bearings))
    return row


def _print_section(console: "Console", name: str, section: Mapping[str, Any], units: Units) -> None:
    console.print(f"\n{name}", style="bold")
    for key, value in section.items():
        items = value.values() if isinstance(value, dict) else [value]
        if value not in (None, [], {}) and all(map(_is_short, items)):
            title, shown = _shown(key, _words(key), value, units)
            console.print(f"  {title}: {_text(shown)}", soft_wrap=True)
    for key, value in section.items():
        if isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
            short = [c for c in value[0] if all(_is_short(row.get(c)) for row in value)]
            rows = _columns(value, {c: _words(c) for c in short if c not in LONG_COLUMNS}, units)
            if key == "variables":
                rows = [_variable_row(variable, units) for variable in value]
            _print_table(console, rows, _words(key))


def _print_table(
    console: "Console", rows: Sequence[Mapping[str, Any]], title: str = "", most: int = MOST_ROWS
) -> None:
    from rich import box
    from rich.table import Column, Table

    if not rows or not rows[0]:
        return
    columns = [
        Column(name, justify="left" if isinstance(value, str) else "right", overflow="fold")
        for name, value in rows[0].items()
    ]
    table = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, collapse_padding=True)
    for row in rows[:most]:
        table.add_row(*map(_text, row.values()))
    console.print(f"\n  {title}" if title else "")
    console.print(table)
    if len(rows) > most:
        console.print(f"  and {len(rows) - most} more; --json lists them all")


def _is_short(value: Any) -> bool:
    if isinstance(value, list):
        return len(value) <= 8 and all(map(_is_short, value))
    return not isinstance(value, dict)


def _words(key: str) -> str:
    return key.replace("_", " ")


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{round(value, 4) + 0.0:.7g}"
    if isinstance(value, dict):
        return "; ".join(f"{_words(key)} {_text(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ", ".join(
            "/".join(map(_text, item)) if isinstance(item, list) else _text(item) for item in value
        )
    return "" if value is None else str(value)
