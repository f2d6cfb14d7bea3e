"""The assemblies of a lone gear and of a pair."""

from dataclasses import replace

from gearengine.assembly.model import Assembly, Axis, Mesh, Placement, Position
from gearengine.assembly.parts import Bore, Part, Toothed
from gearengine.assembly.phase import in_phase
from gearengine.geometry.gear import Gear
from gearengine.geometry.pair import Pair
from gearengine.pair.limits import PAIR_NAMES


def gear_assembly(gear: Gear, bore: Bore | None = None) -> Assembly:
    return Assembly(
        gears={"gear": gear},
        parts=(Part("gear", "gear", (Toothed("gear"),), bore),),
        axes=(Axis(0.0, 0.0),),
        placements=(Placement("gear", 0, 0.0),),
        positions=(Position("as built", (), (0.0,)),),
    )


def pair_assembly(pair: Pair, bores: tuple[Bore | None, Bore | None] = (None, None)) -> Assembly:
    """The pinion at the origin and the wheel on +X, their faces centered on each other."""
    distance = float(pair.center_distance)
    inset = float(pair.pinion.face_width - pair.wheel.face_width) / 2
    loose = Assembly(
        gears=dict(zip(PAIR_NAMES, pair.gears, strict=True)),
        parts=tuple(
            Part(name, "gear", (Toothed(name),), bore)
            for name, bore in zip(PAIR_NAMES, bores, strict=True)
        ),
        axes=(Axis(0.0, 0.0), Axis(distance, 0.0)),
        placements=(Placement(PAIR_NAMES[0], 0, 0.0), Placement(PAIR_NAMES[1], 1, inset)),
        positions=(),
        meshes=(Mesh(PAIR_NAMES, distance),),
    )
    return replace(
        loose, positions=(in_phase(loose, Position("running position", (0,), (0.0, 0.0))),)
    )
