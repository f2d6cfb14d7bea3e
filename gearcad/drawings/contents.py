"""Which drawings a design gets, and the views, tables and notes on each."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby

import shapely

from gearcad.display import Units
from gearcad.drawings.bearings import mounting_notes
from gearcad.drawings.bodies import is_drawn_whole
from gearcad.drawings.crossed import laid_out, sections_note, sections_view
from gearcad.drawings.developed import ShownPart, Surroundings, developed_view, unfold
from gearcad.drawings.family import drawing_family
from gearcad.drawings.gear_data import gear_table
from gearcad.drawings.housing.assembly import end_play_notes, housing_assembly
from gearcad.drawings.housing.outline import unit_outline
from gearcad.drawings.housing.part import prismatic_drawing
from gearcad.drawings.housing.section import surroundings
from gearcad.drawings.housing.unit import Unit
from gearcad.drawings.notes import part_notes
from gearcad.drawings.outline import housed_shafts, outline_drawing
from gearcad.drawings.shafts import shaft_views
from gearcad.drawings.shapes import AxialSection
from gearcad.drawings.sheet import Drawing, mass_with_unit, render
from gearcad.drawings.sketch import Page, Sketch
from gearcad.drawings.tabular import long_table
from gearcad.drawings.view import View
from gearcad.drawings.wheels import wheel_views
from gearcad.writers.bom import Item
from gearengine.design import Design
from gearengine.design.gearbox import BuiltGearboxData
from gearengine.machine.parts import Part, Toothed

SIDES = {"-z": " from the left", "+z": " from the right", "side": " from the side"}


def drawings(design: Design, items: Sequence[Item], units: Units) -> dict[str, Page]:
    """The drawing of each part that is made, by its name.

    Several parts also get an "assembly", shafts on bearings an "outline", and a housing an
    "assembly-housing".
    """
    machine, unit = design.modelled, Unit(design) if design.housing else None
    mass = mass_with_unit(sum(i.quantity * i.mass for i in items), View(design, units))
    shafts, numbers = housed_shafts(machine), {item.part.name: item.number for item in items}
    sheets: dict[str, Callable[[View], Drawing]] = {}
    for item in (one for one in items if not one.part.designation):
        if unit and (features := unit.features.get(item.part.name)):
            draw = partial(prismatic_drawing, item=item, features=features, shafts=shafts)
        else:
            draw = partial(_part_drawing, item=item)
        sheets[item.part.name] = draw
    if len(machine.placements) > 1:
        shown = unfold(machine) if machine.has_parallel_axes else laid_out(machine, design.housing)
        around = surroundings(unit, shown) if unit else None
        sheets["assembly"] = lambda view: _assembly_drawing(view, items, mass, shown, around)
    if unit and around:
        sheets["assembly-housing"] = partial(
            housing_assembly, unit=unit, numbers=numbers, shown=around.parts, mass=mass
        )
        sheets["outline"] = partial(unit_outline, unit=unit, shafts=shafts, mass=mass)
    elif shafts:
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
    return Drawing.of_part(
        view,
        item,
        views,
        size,
        tables=[gear_table(view, gears)] if gears else [],
        notes=list(part_notes(view, item, gears)),
    )


def _assembly_drawing(
    view: View,
    items: Sequence[Item],
    mass: str,
    shown: list[ShownPart],
    around: Surroundings | None,
) -> Drawing:
    machine, numbers = view.machine, {item.part.name: item.number for item in items}
    is_parallel = machine.has_parallel_axes
    left, bottom, right, top = shapely.total_bounds(
        [around and around.area, *(u.area for u in shown)]
    )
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
    if around:
        notes.append(
            "The sheet on the assembly of the housing has the items that this section misses, and "
            "the order of the whole."
        )
    elif len(shown) < len(machine.placements):
        notes.append("Of the parts that repeat around an axis, one set is shown.")
    if view.design.walls and not around:
        notes.append("Dashed bands are where the walls of a housing hold the bearings.")
    if len(machine.positions) > 1:
        notes.append(
            f"Shown in {machine.shown_position.name}. The shift table gives each cluster's "
            "distance to the right of where it is drawn."
        )
        lists += _shift_tables(view)
    notes += end_play_notes(view, numbers) if around else mounting_notes(view)
    notes += _assembly_order(view, numbers)
    views = developed_view if is_parallel else sections_view
    return Drawing.of_whole(
        "Assembly, developed section" if is_parallel else "Assembly, in section",
        mass,
        partial(views, shown=shown, numbers=numbers, around=around),
        complex(right - left, top - bottom),
        tables=lists,
        notes=notes,
        largest="A1",
    )


def _shift_tables(view: View) -> list[Sketch]:
    machine, box = view.machine, view.design.gearbox
    moved = {name for position in machine.positions for name in position.slides}
    sliding = sorted(name for name in moved if not machine.placement(name).frame)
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
