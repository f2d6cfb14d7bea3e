"""The figures of a bevel gear and of its mesh, as a data sheet lists them."""

import math
from dataclasses import dataclass, fields
from typing import Literal

import numpy as np

from gearengine.arrays import finite
from gearengine.gears.bevel.flanks import tooth_sides
from gearengine.gears.bevel.gear import BevelGear
from gearengine.gears.bevel.pair import BevelPair
from gearengine.gears.cylindrical.contact import working_contact
from gearengine.gears.teeth import MeshData, ShapedData


@dataclass(frozen=True, kw_only=True)
class BevelData(ShapedData):
    """The fields of `BevelGear`, and its sizes as cut. Diameters are at the heel unless named.

    `tip_thickness` and the chordal sizes are normal ones, in the middle of the face. The apex is
    `crown_distance` from the plane of the tip diameter, and `mounting_distance` from the face on
    which the gear is mounted. `tolerance_class` is that of ISO 17485.
    """

    family: Literal["bevel"] = "bevel"
    system: str
    tolerance_class: int
    spiral_angle: float
    cutter_radius: float
    pitch_angle: float
    tip_angle: float
    root_angle: float
    addendum_angle: float
    dedendum_angle: float
    cone_distance: float
    mean_cone_distance: float
    mean_diameter: float
    mean_normal_module: float
    inner_tip_diameter: float
    tooth_thickness: float
    chordal_thickness: float
    chordal_height: float
    crown_distance: float
    back_distance: float
    back_diameter: float
    mounting_distance: float
    front_distance: float = 0.0

    @classmethod
    def of(
        cls, name: str, gear: BevelGear, system: str, tolerance_class: int, mounting_distance: float
    ) -> "BevelData":
        """The figures of a gear that is cut in the part of the same name."""
        mean = gear.virtual_at(gear.mean_cone_distance)
        diameter = mean.reference_diameter / np.cos(mean.beta_b) ** 2
        half_angle = mean.tooth_thickness / diameter
        rise = diameter * np.cos(gear.delta) * (1 - np.cos(half_angle)) / 2
        sizes = {
            "mean_normal_module": mean.module,
            "inner_tip_diameter": 2 * gear.tip_at(gear.inner_cone_distance)[1],
            "tip_thickness": _tip_thickness(gear),
            "chordal_thickness": diameter * np.sin(half_angle),
            "chordal_height": gear.addendum_at(gear.mean_cone_distance) + rise,
            "crown_distance": gear.tip_at(gear.cone_distance)[0],
            "mounting_distance": mounting_distance,
        }
        sizes |= {f.name: getattr(gear, f.name) for f in fields(cls) if hasattr(gear, f.name)}
        figures = {k: float(v) for k, v in sizes.items() if k not in ("family", "teeth")}
        stated = {"system": system, "tolerance_class": tolerance_class, "teeth": int(gear.teeth)}
        return cls(name=name, part=name, **stated, **figures)  # type: ignore[arg-type]

    @property
    def gear(self) -> BevelGear:
        """The gear that has these figures."""
        return BevelGear(**{field.name: getattr(self, field.name) for field in fields(BevelGear)})


def _tip_thickness(gear: BevelGear) -> float:
    """Across the exact tip land, in the middle of the face."""
    sides = tooth_sides(gear, np.array([0.499, 0.5, 0.501]), np.ones(1))
    first, second = (side.flank.angle[:, 0] for side in sides)
    radius = float(gear.tip_at(gear.mean_cone_distance)[1])
    length = 0.002 * gear.face_width / math.cos(math.radians(gear.addendum_angle))
    lean = radius * (first[2] + second[2] - first[0] - second[0]) / (2 * length)
    return float(radius * (second[1] - first[1]) / math.hypot(1, lean))


def bevel_mesh_data(pair: BevelPair, names: tuple[str, str]) -> MeshData:
    """The figures of the virtual pair in the middle of the face; the tip clearance at the toe."""
    contact, toe = working_contact(pair.virtual), pair.pinion.inner_cone_distance
    first, second = (
        float(
            (mate.dedendum_at(toe) - gear.addendum_at(toe))
            * np.cos(np.radians(mate.dedendum_angle))
        )
        for gear, mate in (pair.gears, pair.gears[::-1])
    )
    return MeshData(
        gears=names,
        center_distance=0.0,
        working_pressure_angle=math.degrees(pair.virtual.pinion.alpha_t),
        contact_ratio=contact.contact_ratio,
        overlap_ratio=float(pair.virtual.overlap_ratio),
        backlash=round(float(pair.backlash), 12) + 0.0,
        tip_clearance=(first, second),
        specific_sliding=(finite(contact.specific_sliding[0]), finite(contact.specific_sliding[1])),
        shaft_angle=round(float(pair.shaft_angle), 9),
    )
