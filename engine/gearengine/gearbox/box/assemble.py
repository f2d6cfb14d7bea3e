"""From a layout to parts, placements and shift positions."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gearengine.assembly.bores import make_bore
from gearengine.assembly.model import Assembly, Mesh, Placement, Position
from gearengine.assembly.parts import Key, Keyseat, Part, Round, Toothed
from gearengine.assembly.phase import in_phase
from gearengine.gearbox.box.bodies import Body, Frame
from gearengine.gearbox.box.duty import Speed
from gearengine.gearbox.box.layout import Layout
from gearengine.gearbox.box.planes import shaft_name
from gearengine.limits import ROUND_OFF
from gearengine.shafts.keys import key_size

JOURNAL = 0.75
"""Bare shaft left for a bearing at each end, in diameters of the thickest shaft."""


def assemble(frame: Frame, layout: Layout, speeds: Sequence[Speed]) -> Assembly:
    """All shafts start at z = 0 and are equally long. Meshes are listed stage by stage."""
    journal = float(math.ceil(JOURNAL * max(frame.diameters)))
    bodies = _named(layout)
    parts: list[Part | Key] = []
    placements = []
    for shaft, diameter in enumerate(frame.diameters):
        size, bore = key_size(diameter), make_bore(diameter, keyway=True)
        floor = diameter / 2 - size.shaft_depth
        seats = []
        mounted: list[Part | Key] = []
        for name, body in bodies.items():
            if body.shaft != shaft:
                continue
            z = journal + layout.at(body.start)
            length = layout.at(body.end) - layout.at(body.start) + body.travel
            seats.append(Keyseat(z, length, size.width, floor))
            key = Key(f"key-{name}", length, size.width, size.height, floor)
            sections = tuple(_sections(body, layout))
            mounted += [Part(name, "cluster" if body.stops else "gear", sections, bore), key]
            placements += [Placement(name, shaft, z), Placement(key.name, shaft, z)]
        bar = Round(diameter, layout.length + 2 * journal)
        parts += [Part(shaft_name(shaft), "shaft", (bar,), keyseats=tuple(seats)), *mounted]
        placements.append(Placement(shaft_name(shaft), shaft, 0.0))
    loose = Assembly(
        gears={
            name: gear
            for stage in frame.stages
            for names, pair in zip(stage.names, stage.pairs, strict=True)
            for name, gear in zip(names, pair.gears, strict=True)
        },
        parts=tuple(parts),
        axes=frame.axes,
        placements=tuple(placements),
        positions=(),
        meshes=tuple(
            Mesh(names, stage.center_distance) for stage in frame.stages for names in stage.names
        ),
    )
    positions = (
        in_phase(loose, _position(f"speed {number}", speed, frame, bodies))
        for number, speed in enumerate(speeds, 1)
    )
    return replace(loose, positions=tuple(positions))


def _named(layout: Layout) -> dict[str, Body]:
    """Clusters are numbered in the flow of power; a fixed gear's part has the gear's name."""
    bodies = sorted(layout.bodies, key=lambda body: (body.shaft, layout.at(body.start)))
    clusters = sorted((body for body in bodies if body.stops), key=lambda body: min(body.stops))
    return {
        f"cluster-{clusters.index(body) + 1}" if body.stops else str(body.rings[0].gear): body
        for body in bodies
    }


def _sections(body: Body, layout: Layout) -> Iterator[Toothed | Round]:
    reached = layout.at(body.start)
    for ring in body.rings:
        if (space := layout.at(ring.start) - reached) > ROUND_OFF:
            yield Round(body.hub_diameter, space)
        yield Toothed(ring.gear) if ring.gear else Round(ring.diameter, ring.length)
        reached = layout.at(ring.end)
    if (space := layout.at(body.end) - reached) > ROUND_OFF:
        yield Round(body.hub_diameter, space)


def _position(name: str, speed: Speed, frame: Frame, bodies: dict[str, Body]) -> Position:
    engaged = list(enumerate(speed.pairs))
    slides = {
        part: next((slide for index, slide in body.stops if index in engaged), body.neutral)
        for part, body in bodies.items()
        if body.stops
    }
    meshes = (sum(len(s.pairs) for s in frame.stages[:stage]) + pair for stage, pair in engaged)
    return Position(name, tuple(meshes), (0.0,) * len(frame.axes), slides)
