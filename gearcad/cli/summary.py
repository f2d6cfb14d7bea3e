"""A result as tables on the terminal. Users' text is never read as markup."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from gearcad.result.result import Result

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
NOT_SECTIONS = ("input", "assembly")
MOST_ROWS = 50
WIDTH_OF_A_PIPE = 160


def print_result(result: Result) -> None:
    console = _console()
    console.print(f"{result['name']} ({result['kind']}); lengths in mm", style="bold")
    _print_table(console, _columns(result["gears"], GEAR_COLUMNS))
    _print_table(console, _columns(result["meshes"], MESH_COLUMNS))
    _print_table(
        console,
        [
            {
                "rating": mesh["gears"],
                **{key: rating[key] for key in RATING_COLUMNS if key in rating},
            }
            for mesh in result["meshes"]
            if (rating := mesh.get("rating")) and any(key in rating for key in RATING_COLUMNS)
        ],
    )
    for name, section in result.items():
        if isinstance(section, dict) and name not in NOT_SECTIONS:
            _print_section(console, name, section)
    console.print()
    for warning in result["warnings"]:
        console.print(f"Warning: {warning}", style="yellow", soft_wrap=True)


def print_checks(result: Result) -> None:
    columns = {key: key for key in ("subject", "name", "expected", "measured", "allowed", "unit")}
    _print_table(_console(), _columns(result["checks"], columns), most=len(result["checks"]))


def _console() -> "Console":
    from rich.console import Console

    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = WIDTH_OF_A_PIPE
    return console


def _columns(rows: Iterable[Mapping[str, Any]], titles: Mapping[str, str]) -> list[dict[str, Any]]:
    return [{title: row.get(key) for key, title in titles.items()} for row in rows]


def _print_section(console: "Console", name: str, section: Mapping[str, Any]) -> None:
    console.print(f"\n{name}", style="bold")
    for key, value in section.items():
        items = value.values() if isinstance(value, dict) else [value]
        if value not in (None, [], {}) and all(map(_is_short, items)):
            console.print(f"  {_words(key)}: {_text(value)}", soft_wrap=True)
    for key, value in section.items():
        if isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
            short = [c for c in value[0] if all(_is_short(row.get(c)) for row in value)]
            _print_table(console, _columns(value, {c: _words(c) for c in short}), _words(key))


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
