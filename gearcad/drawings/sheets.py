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
from gearcad.drawings.racks import rack_views
from gearcad.drawings.shafts import shaft_views
from gearcad.drawings.sheet import Drawing, render
from gearcad.drawings.sketch import Page, Sketch
from gearcad.drawings.tables import table
from gearcad.drawings.view import View
from gearcad.drawings.wheels import wheel_views
from gearcad.writers.bom import Item, mass_text
from gearengine.machine.model import Assembly
from gearengine.machine.parts import Key, Part, RackBar, Toothed

BOUGHT = ("key", "bearing", "circlip")
LONGEST_TABLE = 48
"""Rows; a longer list goes on in another table."""


def drawings(
    result: Mapping[str, Any], assembly: Assembly, items: Sequence[Item]
) -> Iterator[tuple[str, Page]]:
    """The name and the page of each drawing."""
    view = View(assembly, Units.of(result))
    for item in items:
        if not item.designation and item.part.role not in BOUGHT:
            yield item.part.name, render(_part_sheet(view, result, item), view)
    if len(assembly.placements) > 1:
        yield "assembly", render(_assembly_sheet(view, result, items), view)


def _part_sheet(view: View, result: Mapping[str, Any], item: Item) -> Drawing:
    part = item.part
    assert not isinstance(part, Key)
    if isinstance(part, RackBar):
        rack, toothed = view.assembly.racks[part.name], [Toothed(part.name)]
        views = partial(rack_views, rack=rack)
        size = complex(rack.length + rack.face_width, rack.height)
    else:
        toothed = [section for section in part.sections if isinstance(section, Toothed)]
        views = partial(shaft_views if is_drawn_whole(part) else wheel_views, part=part)
        length, radius = shapes.extent(view.assembly, part)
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
    assembly = view.assembly
    shown = unfold(assembly)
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
    if len(shown) < len(assembly.placements):
        notes.append("Of the parts that repeat around an axis, one set is shown.")
    if len(assembly.positions) > 1:
        notes.append(
            f"Shown in {assembly.shown_position.name}. The shift table gives each cluster's "
            "distance to the right of where it is drawn."
        )
        lists += _shift_tables(view, result)
    if housing := _housing_tables(view, result, left):
        notes.append("Bearing centers: x and y as seen from the right, and z from the left end.")
    notes += assembly_order(assembly, result, items)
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
    assembly = view.assembly
    sliding = sorted({name for position in assembly.positions for name in position.slides})
    speeds = {p["name"]: p["speed"] for p in result.get("gearbox", {}).get("positions", ())}
    rows = []
    for position in assembly.positions:
        pairs = (assembly.meshes[index].gears for index in position.engaged)
        teeth = ", ".join("/".join(f"{assembly.gears[n].teeth:g}" for n in pair) for pair in pairs)
        moves = (
            assembly.pose(name, position).z - assembly.pose(name, assembly.shown_position).z
            for name in sliding
        )
        speed = [f"{speeds[position.name]:.1f}"] if speeds else []
        rows.append([position.name, *speed, teeth, *map(view.length, moves)])
    return _split(
        ["Shift table", *(["rpm"] if speeds else []), "Teeth in mesh", *sliding], rows, (0,)
    )


def _housing_tables(view: View, result: Mapping[str, Any], left: float) -> list[Sketch]:
    """Where the housing's bores go, which a developed section cannot show."""
    assembly = view.assembly
    locating = {b["name"] for s in result.get("shafts", ()) for b in s["bearings"] if b["locating"]}
    rows = []
    for placement in sorted(assembly.placements, key=lambda use: (use.axis, use.z)):
        part, axis = assembly.part(placement.part), assembly.axes[placement.axis]
        if isinstance(part, Part) and part.role == "bearing":
            width, radius = shapes.extent(assembly, part)
            name = part.designation + (", locating" if placement.name in locating else "")
            sizes = axis.x, axis.y, placement.z + width / 2 - left, width
            rows.append([name, *map(view.length, sizes), view.diameter(2 * radius, fits.HOUSING)])
    return _split(["Bearing", "x", "y", "z", "Width", "Housing"], rows, (0,))


def _split(heading: list[str], rows: list[list[str]], left: tuple[int, ...]) -> list[Sketch]:
    return [
        table([heading, *rows[start : start + LONGEST_TABLE]], left_aligned=left)
        for start in range(0, len(rows), LONGEST_TABLE)
    ]


def _mass(mass: float, units: Units) -> str:
    return f"{mass_text(mass, units)} {units.label('kg')}"
