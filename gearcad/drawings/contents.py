"""Which drawings a design gets, and the views, tables and notes on each."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby

import shapely

from gearcad.display import Units
from gearcad.drawings.bearings import mounting_notes
from gearcad.drawings.bodies import is_drawn_whole
from gearcad.drawings.crossed import laid_out, sections_note, sections_view
from gearcad.drawings.developed import developed_view, unfold
from gearcad.drawings.family import drawing_family
from gearcad.drawings.gear_data import gear_table
from gearcad.drawings.notes import part_notes
from gearcad.drawings.outline import housed_shafts, outline_drawing
from gearcad.drawings.shafts import shaft_views
from gearcad.drawings.shapes import AxialSection
from gearcad.drawings.sheet import Drawing, render
from gearcad.drawings.sketch import Page, Sketch
from gearcad.drawings.tabular import long_table
from gearcad.drawings.view import View
from gearcad.drawings.wheels import wheel_views
from gearcad.writers.bom import Item, mass_text
from gearengine.design import Design
from gearengine.design.gearbox import BuiltGearboxData
from gearengine.machine.parts import Part, Toothed

SIDES = {"-z": " from the left", "+z": " from the right", "side": " from the side"}


def drawings(design: Design, items: Sequence[Item], units: Units) -> dict[str, Page]:
    """The drawing of each part that is made, by its name.

    Several parts also get an "assembly", and shafts on bearings an "outline".
    """
    machine, mass = design.modelled, _mass(sum(i.quantity * i.mass for i in items), units)
    sheets: dict[str, Callable[[View], Drawing]] = {
        i.part.name: partial(_part_drawing, item=i) for i in items if not i.part.designation
    }
    if len(machine.placements) > 1:
        sheets["assembly"] = partial(_assembly_drawing, items=items, mass=mass)
    if shafts := housed_shafts(machine):
        sheets["outline"] = partial(outline_drawing, shafts=shafts, mass=mass)
    pages = {}
    for name, drawing in sheets.items():
        view = View(design, units)
        pages[name] = render(drawing(view), view)
    return pages


def _part_drawing(view: View, item: Item) -> Drawing:
    part = item.part
    if isinstance(part, Part):
        gears = [section.gear for section in part.sections if isinstance(section, Toothed)]
        shape, is_whole = AxialSection(view.machine, part), is_drawn_whole(part)
        views: Callable[[View], Sketch]
        views = partial(shaft_views if is_whole else wheel_views, shape=shape)
        end_view = 2 * shape.radius if gears and not is_whole else 0.0
        size = complex(shape.length + end_view, 2 * shape.radius)
    else:
        teeth, gears = view.machine.teeth[part.name], [part.name]
        family = drawing_family(teeth)
        views, size = lambda scaled: family.views(scaled, teeth), family.size(teeth)
    return Drawing(
        views,
        size,
        title=part.name,
        item=str(item.number),
        quantity=str(item.quantity),
        material=item.material.name,
        mass=_mass(item.mass, view.units),
        tables=[gear_table(view, gears)] if gears else [],
        notes=list(part_notes(view, item, gears)),
    )


def _assembly_drawing(view: View, items: Sequence[Item], mass: str) -> Drawing:
    machine, numbers = view.machine, {item.part.name: item.number for item in items}
    is_parallel = machine.has_parallel_axes
    shown = unfold(machine) if is_parallel else laid_out(machine)
    left, bottom, right, top = shapely.total_bounds([use.area for use in shown])
    rows = [
        [str(i.number), i.part.name, str(i.quantity), i.part.designation or i.material.name]
        for i in items
    ]
    lists = long_table(["Item", "Part", "Qty", "Material or designation"], rows, (1, 3))
    notes = [
        "Developed section: the cut runs from each axis to the next, and is unfolded. Keys and "
        "holes are turned into it."
        if is_parallel
        else sections_note(machine)
    ]
    if len(shown) < len(machine.placements):
        notes.append("Of the parts that repeat around an axis, one set is shown.")
    if view.design.walls:
        notes.append("Dashed bands are where the walls of a housing hold the bearings.")
    if len(machine.positions) > 1:
        notes.append(
            f"Shown in {machine.shown_position.name}. The shift table gives each cluster's "
            "distance to the right of where it is drawn."
        )
        lists += _shift_tables(view)
    notes += mounting_notes(view)
    notes += _assembly_order(view, numbers)
    return Drawing(
        partial(developed_view if is_parallel else sections_view, shown=shown, numbers=numbers),
        complex(right - left, top - bottom),
        title="Assembly, developed section" if is_parallel else "Assembly, in section",
        item="",
        quantity="1",
        material="see the parts list",
        mass=mass,
        tables=lists,
        notes=notes,
        largest="A1",
    )


def _shift_tables(view: View) -> list[Sketch]:
    machine, box = view.machine, view.design.gearbox
    sliding = sorted({name for position in machine.positions for name in position.slides})
    speeds = {p.name: p.speed for p in box.positions} if isinstance(box, BuiltGearboxData) else {}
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
    heading = ["Shift table", *(["rpm"] if speeds else []), "Teeth in mesh", *sliding]
    return long_table(heading, rows, (0,))


def _mass(mass: float, units: Units) -> str:
    return f"{mass_text(mass, units)} {units.label('kg')}"


def _assembly_order(view: View, numbers: Mapping[str, int]) -> Iterator[str]:
    """A note for each shaft, with its parts' item numbers in the order in which they go on."""
    items = {use.name: str(numbers[use.part]) for use in view.machine.placements}
    for shaft in view.design.shafts:
        sides = SIDES
        if not view.machine.has_parallel_axes:  # its axis may not be level
            ends = {end: "keyed" if end == shaft.keyed_end else "other" for end in ("-z", "+z")}
            sides = SIDES | {end: f" from the {word} end" for end, word in ends.items()}
        runs = [
            ", ".join(items[step.part] for step in steps) + sides[side]
            for side, steps in groupby(shaft.assembly_order, key=lambda step: step.from_)
        ]
        yield f"Onto {shaft.name}, in order: {'; '.join(runs)}."
