"""Sectors of both gears in mesh: the gear turns under its torque, and its mate is held."""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np

from gearcad.fea.case import AnalysisCase
from gearcad.fea.lines import ContactLines
from gearcad.fea.mesher import Sector
from gearcad.fea.model import MATE, Drive, SectorMesh, require_few_elements, sector_mesh
from gearengine.arrays import Floats
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.modifications import lead_relief, profile_relief
from gearengine.gears.cylindrical.outline import form_diameter

PRESSED_IN = 0.5
"""The share of the slices' approach by which the flanks overlap at first, so that the solver finds
them in contact. It has no effect on the solution."""


@dataclass(frozen=True)
class ContactFigures:
    """The gears' approach along the line of action, in µm; and the force over that approach from
    the first touch, in N/(mm·µm)."""

    approach: float
    mesh_stiffness: float

    @classmethod
    def of(cls, case: AnalysisCase, lines: ContactLines, approach: float) -> "ContactFigures":
        """The figures of an approach in mm."""
        load = case.elastic.force(case.torque) / case.elastic.pair.face_width
        return cls(1000 * approach, float(load) / (1000 * (approach - lines.first_touch)))


def sectors_in_mesh(
    case: AnalysisCase, lines: ContactLines, teeth: int, refine: float
) -> SectorMesh:
    """Both sectors as one mesh, in the gear's frame. The mate's sets start with `MATE`."""
    pair, near = case.elastic.pair, lines.near
    gear, mate = pair.gears
    inset, width = float(gear.face_width - mate.face_width) / 2, float(pair.face_width)
    own = Sector(case.name, gear, teeth, case.held_radius, case.contact, near, in_contact=True)
    other = Sector(
        str(case.mate),
        mate,
        teeth,
        case.mate_held_radius,
        (max(-inset, 0.0), max(-inset, 0.0) + width),
        range(-near[-1], 1 - near[0]),
        in_contact=True,
        is_mate=True,
    )
    first, second = sector_mesh(own, refine), sector_mesh(other, refine)
    require_few_elements(len(first.wedges) + len(second.wedges))

    bases, line = [float(g.base_diameter) / 2 for g in pair.gears], float(pair.line_of_action)
    foot, center = lines.foot, complex(sum(bases), line) * cmath.exp(1j * lines.foot)
    overlap = lines.first_touch + PRESSED_IN * (lines.approach - lines.first_touch)
    mate_foot = (
        float(mate.half_angle(mate.base_diameter)) - (line - lines.roll + overlap) / bases[1]
    )
    turn = foot + math.pi - mate_foot + inset * float(mate.twist / mate.face_width)
    placed = center + _modified(second.nodes, mate) * cmath.exp(1j * turn)
    across = np.r_[_modified(first.nodes, gear), placed]
    along = np.r_[first.nodes[:, 2], second.nodes[:, 2] + inset]
    push = -1j * cmath.exp(1j * foot)
    force = case.elastic.force(case.torque) * np.array(
        [push.real, push.imag, math.tan(gear.beta_b)]
    )
    of_mate = {
        MATE + name: rows + np.array([len(first.wedges), 0])
        for name, rows in second.surfaces.items()
    }
    return replace(
        first,
        nodes=np.column_stack([across.real, across.imag, along]),
        wedges=np.vstack([first.wedges, second.wedges + len(first.nodes)]),
        surfaces=first.surfaces | of_mate,
        drive=Drive(force, bases[0], overlap, len(first.wedges)),
    )


def _modified(nodes: Floats, gear: Gear) -> Floats:
    """The nodes as x + iy, with each tooth thinned above its form circle by relief and crowning."""
    x, y, z = nodes.T
    points, diameters = x + 1j * y, 2 * np.hypot(x, y)
    pitch = math.tau / float(gear.teeth)
    turned = np.angle(points) - z * gear.twist / gear.face_width
    from_middle = (turned + pitch / 2) % pitch - pitch / 2
    rolls = np.minimum(gear.roll_at(diameters), gear.tip_roll)
    relief = profile_relief(gear, rolls) + lead_relief(gear, 2 * z / gear.face_width - 1)
    on_teeth = diameters > form_diameter(gear) * (1 - 1e-9)
    shares = np.where(on_teeth, from_middle / gear.half_angle(diameters), 0.0)
    return np.asarray(points * np.exp(-2j * shares * relief / gear.base_diameter))
