"""Which drawings a result gets, and what is on each."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import shapely

from gearcad.display import Units
from gearcad.drawings import fits, shapes
from gearcad.drawings.bodies import is_drawn_whole
from gearcad.drawings.developed import developed_view, unfold
from gearcad.drawings.gear_data import gear_table
from gearcad.drawings.notes import assembly_order, part_notes
from gearcad.drawings.shafts import shaft_views
from gearcad.drawings.sheet import Drawing, render
from gearcad.drawings.sketch import Page, Sketch
from gearcad.drawings.tables import table
from gearcad.drawings.view import View
from gearcad.drawings.wheels import wheel_views
from gearcad.families import family_module
from gearcad.writers.bom import Item, mass_text
from gearengine.machine.model import Machine
from gearengine.machine.parts import Key, Part, Toothed, ToothedPart

BOUGHT = ("key", "bearing", "circlip")
LONGEST_TABLE = 48
"""Rows; a longer list goes on in another table."""


def drawings(
    result: Mapping[str, Any], machine: Machine, items: Sequence[Item]
) -> Iterator[tuple[str, Page]]:
    """The name and the page of each drawing."""
    view = View(machine, Units.of(result))
    for item in items:
        if not item.designation and item.part.role not in BOUGHT:
            yield item.part.name, render(_part_sheet(view, result, item), view)
    if len(machine.placements) > 1:
        yield "assembly", render(_assembly_sheet(view, result, items), view)


def _part_sheet(view: View, result: Mapping[str, Any], item: Item) -> Drawing:
    part = item.part
    assert not isinstance(part, Key)
    if isinstance(part, ToothedPart):
        teeth, toothed = view.machine.teeth[part.name], [Toothed(part.name)]
        family = family_module("drawings", teeth)
        views, size = partial(family.views, teeth=teeth), family.size(teeth)
    else:
        toothed = [section for section in part.sections if isinstance(section, Toothed)]
        views = partial(shaft_views if is_drawn_whole(part) else wheel_views, part=part)
        length, radius = shapes.extent(view.machine, part)
        size = complex(
            length + 2 * radius * (bool(toothed) and not is_drawn_whole(part)), 2 * radius
        )
    return Drawing(
        views,
        size,
        design=result["name"],
        title=part.name,
        item=str(item.number),
        quantity=str(item.quantity),
        material=item.stock.name,
        mass=_mass(item.mass, view.units),
        tables=[gear_table(view, result, toothed)] if toothed else [],
        notes=list(part_notes(view, item)),
    )


def _assembly_sheet(view: View, result: Mapping[str, Any], items: Sequence[Item]) -> Drawing:
    machine = view.machine
    shown = unfold(machine)
    left, bottom, right, top = shapely.total_bounds([use.area for use in shown])
    rows = [
        [str(item.number), item.part.name, str(item.quantity), item.designation or item.stock.name]
        for item in items
    ]
    lists = _split(["Item", "Part", "Qty", "Material or designation"], rows, (1, 3))
    notes = [
        "Developed section: the cut runs from each axis to the next, and is unfolded. Keys and "
        "holes are turned into it."
    ]
    if len(shown) < len(machine.placements):
        notes.append("Of the parts that repeat around an axis, one set is shown.")
    if len(machine.positions) > 1:
        notes.append(
            f"Shown in {machine.shown_position.name}. The shift table gives each cluster's "
            "distance to the right of where it is drawn."
        )
        lists += _shift_tables(view, result)
    if housing := _housing_tables(view, result, left):
        notes.append("Bearing centers: x and y as seen from the right, and z from the left end.")
    notes += assembly_order(machine, result, items)
    return Drawing(
        partial(developed_view, shown=shown, numbers={i.part.name: i.number for i in items}),
        complex(right - left, top - bottom),
        design=result["name"],
        title="Assembly, developed section",
        item="",
        quantity="1",
        material="see the parts list",
        mass=_mass(sum(item.quantity * item.mass for item in items), view.units),
        tables=[*lists, *housing],
        notes=notes,
        largest="A1",
    )


def _shift_tables(view: View, result: Mapping[str, Any]) -> list[Sketch]:
    machine = view.machine
    sliding = sorted({name for position in machine.positions for name in position.slides})
    speeds = {p["name"]: p["speed"] for p in result.get("gearbox", {}).get("positions", ())}
    rows = []
    for position in machine.positions:
        pairs = (machine.meshes[index].gears for index in position.engaged)
        teeth = ", ".join("/".join(f"{machine.gears[n].teeth:g}" for n in pair) for pair in pairs)
        moves = (
            position.slides.get(name, 0.0) - machine.shown_position.slides.get(name, 0.0)
            for name in sliding
        )
        speed = [f"{speeds[position.name]:.1f}"] if speeds else []
        rows.append([position.name, *speed, teeth, *map(view.length, moves)])
    return _split(
        ["Shift table", *(["rpm"] if speeds else []), "Teeth in mesh", *sliding], rows, (0,)
    )


def _housing_tables(view: View, result: Mapping[str, Any], left: float) -> list[Sketch]:
    """Where the housing's bores go, which a developed section cannot show."""
    machine = view.machine
    locating = {b["name"] for s in result.get("shafts", ()) for b in s["bearings"] if b["locating"]}
    rows = []
    for placement in sorted(machine.placements, key=lambda use: (use.member, use.z)):
        part, axis = machine.part(placement.part), machine.frame(placement.member).origin
        if isinstance(part, Part) and part.role == "bearing":
            width, radius = shapes.extent(machine, part)
            name = part.designation + (", locating" if placement.name in locating else "")
            sizes = *axis[:2], placement.z + width / 2 - left, width
            rows.append([name, *map(view.length, sizes), view.diameter(2 * radius, fits.HOUSING)])
    return _split(["Bearing", "x", "y", "z", "Width", "Housing"], rows, (0,))


def _split(heading: list[str], rows: list[list[str]], left: tuple[int, ...]) -> list[Sketch]:
    return [
        table([heading, *rows[start : start + LONGEST_TABLE]], left_aligned=left)
        for start in range(0, len(rows), LONGEST_TABLE)
    ]


def _mass(mass: float, units: Units) -> str:
    return f"{mass_text(mass, units)} {units.label('kg')}"
