"""A design as it is drawn: its shafts and gears, without a housing."""

from collections.abc import Sequence
from dataclasses import replace

from gearcad.writers.bom import Item
from gearengine.design import Design


def without_housing(design: Design, items: Sequence[Item]) -> tuple[Design, list[Item]]:
    """The design and its parts list, less all that `[housing]` adds."""
    machine = design.modelled
    placements = tuple(use for use in machine.placements if use.frame is None)
    names, parts = {use.name for use in placements}, {use.part for use in placements}
    positions = tuple(
        replace(one, slides={name: z for name, z in one.slides.items() if name in names})
        for one in machine.positions
    )
    bare = replace(machine, placements=placements, positions=positions)
    return replace(design, machine=bare), [item for item in items if item.part.name in parts]
