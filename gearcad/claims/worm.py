"""What a design claims of a worm, and of its wheel."""

import math

import numpy as np

from gearcad.checks.worm import ClaimedWorm
from gearcad.checks.worm_wheel import ClaimedWormWheel
from gearengine.gears.worm.data import WormData, WormWheelData
from gearengine.gears.worm.envelope import tooth_side


def claimed(
    data: WormData | WormWheelData, start: float, tolerance: float
) -> ClaimedWorm | ClaimedWormWheel:
    """The claim on teeth that begin at `start` in their part."""
    shares = np.linspace(0.0, 1.0, 8 + math.ceil(1.5 * math.sqrt(data.module / tolerance)))
    shared = start, start + data.face_width, data.name, data.teeth, data.module, data.hand
    sizes = data.tip_diameter, data.root_diameter, data.tip_thickness
    if isinstance(data, WormData):
        fillet, flank = data.gear.side(shares)
        middles = complex(data.root_diameter, data.axial_pitch) / 2, data.tip_diameter / 2
        root, tip = np.linspace(middles[0], fillet[0], 9), np.linspace(flank[-1], middles[1], 9)
        side = {"root": root, "fillet": fillet, "flank": flank, "tip": tip}
        return ClaimedWorm(*shared, *sizes, data.lead, side)
    wheel = data.gear
    spacing = math.sqrt(data.worm_diameter * tolerance) / 2
    offsets = np.linspace(-0.5, 0.5, 9 + math.ceil(data.face_width / spacing)) * data.face_width
    sides = [tooth_side(wheel, offset, shares, shares) for offset in offsets.tolist()]
    return ClaimedWormWheel(
        *shared,
        *sizes,
        lead_angle=abs(data.helix_angle),
        outside_diameter=data.outside_diameter,
        throat_radius=data.throat_radius,
        hob_radius=wheel.hob_radius,
        sides=np.array([np.concatenate([fillet[:-1], flank]) for fillet, flank in sides]),
    )
