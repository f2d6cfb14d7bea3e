"""What a part's drawing says in words."""

from collections.abc import Iterator, Mapping
from itertools import groupby

from gearcad.drawings.bodies import is_drawn_whole
from gearcad.drawings.family import drawing_family
from gearcad.drawings.fits import is_groove
from gearcad.drawings.view import MINUS, View
from gearcad.writers.bom import Item
from gearengine.machine.parts import Part, Round, Toothed

SIDES = {"-z": " from the left", "+z": " from the right", "side": " from the side"}


def part_notes(view: View, item: Item) -> Iterator[str]:
    """The notes on a part's drawing, a sentence or two each."""
    part = item.part
    if item.material.treatment:
        yield f"Teeth {item.material.treatment}."
    if item.material.flank_roughness:
        yield f"Flanks Rz {item.material.flank_roughness:g} µm or finer."
    if item.material.strength:
        strength = view.units.text(item.material.strength, "MPa", 0)
        yield f"Tensile strength in the core at least {strength}."
    if isinstance(part, Part):
        toothed = [section for section in part.sections if isinstance(section, Toothed)]
        if toothed:
            yield from _tooth_notes(view, part, toothed)
        if is_drawn_whole(part):
            yield from _shaft_notes(view, part)
        if part.role == "spacer":
            yield "Face to length at assembly, to take up the tolerances of its neighbors."
        yield "Fits to ISO 286. Ra 0.8 µm on fits of grade 6 and 7, Ra 3.2 µm where not stated."
    else:
        teeth = view.machine.teeth[part.name]
        yield from drawing_family(teeth).notes(teeth)
    yield "Remove burrs and sharp edges."


def assembly_order(view: View, numbers: Mapping[str, int]) -> Iterator[str]:
    """A note for each shaft, with its parts' item numbers in the order in which they go on."""
    items = {use.name: str(numbers[use.part]) for use in view.machine.placements}
    for shaft in view.design.shafts:
        runs = [
            ", ".join(items[step.part] for step in steps) + SIDES[side]
            for side, steps in groupby(shaft.assembly_order, key=lambda step: step.from_)
        ]
        yield f"Onto {shaft.name}, in order: {'; '.join(runs)}."


def _tooth_notes(view: View, part: Part, toothed: list[Toothed]) -> Iterator[str]:
    gears = [view.machine.gears[section.gear] for section in toothed]
    datum = "bore" if part.bore else "bearing seats" if part.role == "shaft" else ""
    if any(gear.internal for gear in gears):
        datum = "outside"
        yield "The profile shift has the sign of ISO 21771: a positive one thickens the teeth."
    reference = f"; their tolerances refer to the axis of the {datum}" if datum else ""
    yield f"Sizes are for finished teeth{reference}."
    if not is_drawn_whole(part) and any(gear.helix_angle for gear in gears):
        yield "The end view shows the teeth where they start, on the left."
    if any(any(section.chamfers) for section in toothed):
        yield "Chamfered tooth ends are tapered on tips and flanks, so that they slide into mesh."
    if any(section.web for section in toothed):
        yield "The web is in the middle of the face width."


def _shaft_notes(view: View, part: Part) -> Iterator[str]:
    places: dict[float, list[str]] = {}
    for section, start, end in view.machine.spans(part):
        if isinstance(section, Round):
            for size, z in zip(section.chamfers, (start, end), strict=True):
                if size:
                    places.setdefault(size, []).append(view.length(z))
    if len(part.sections) > 1 or part.keyseats:
        yield "Lengths run from the left end."
    if any(is_groove(view.machine, part, *span[1:]) for span in view.machine.spans(part)):
        yield (
            "From a circlip groove to the shoulder or groove that holds the same parts: "
            f"+{view.length(0.2)}/{MINUS}0."
        )
    for size, where in places.items():
        yield f"Chamfers {view.chamfer(size)} at {', '.join(where)}."
    for hole in part.cross_holes:
        yield f"Hole {view.diameter(hole.diameter)} at {view.length(hole.z)}, as deep as the axis."
    for bore in part.holes:
        yield (
            f"Hole {view.diameter(bore.diameter)} through the whole length, "
            f"{view.length(bore.x)} in front of the axis and {view.length(bore.y)} below."
        )
