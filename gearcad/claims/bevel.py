"""What a design claims of a bevel gear."""

import math

import numpy as np

from gearcad.checks.bevel import ClaimedBevel
from gearengine.gears.bevel.data import BevelData
from gearengine.gears.bevel.flanks import pitch_faces

FEWEST_POINTS = 12


def claimed(data: BevelData, start: float, tolerance: float) -> ClaimedBevel:
    """The claim on a gear whose front face is at `start` in its part."""
    gear = data.gear
    blank, fine = gear.blank, math.sqrt(data.module / tolerance)
    along = np.linspace(
        0.0, 1.0, FEWEST_POINTS + math.ceil(fine * data.face_width / data.module / 3)
    )
    across = np.linspace(0.0, 1.0, FEWEST_POINTS + math.ceil(1.5 * fine))
    first, flank, _, other, last, _ = (
        np.add(face, (0, 0, start)) for face in pitch_faces(gear, along, across)
    )
    return ClaimedBevel(
        start=start - blank.overhang,
        end=start + blank.length,
        name=data.name,
        teeth=data.teeth,
        module=data.module,
        apex=start - float(gear.front_edge[0]),
        front=start,
        back_diameter=data.back_diameter,
        cone_distance=data.cone_distance,
        face_width=data.face_width,
        pitch_angle=data.pitch_angle,
        tip_angle=data.tip_angle,
        root_angle=data.root_angle,
        addendum=data.addendum * data.module,
        dedendum=data.dedendum * data.module,
        tip_diameter=data.tip_diameter,
        spiral_angle=data.spiral_angle,
        tip_thickness=data.tip_thickness,
        sides=(first, flank, other, last),
    )
