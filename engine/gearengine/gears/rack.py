"""A rack as a machine part, and a pinion running on it."""

import math
from dataclasses import dataclass, fields, replace
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from gearengine.arrays import Array, Floats, finite
from gearengine.gears.cylindrical.contact import added_backlash, lowest_contact
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.pair import Pair
from gearengine.gears.cylindrical.rack_cutter import STANDARD_ROOT_RADIUS, tip_land
from gearengine.gears.teeth import MeshData, ToothData

WHEEL_TEETH = 1_000_000
"""Those of the wheel that a rack is rated as. Its stresses are the rack's within 0.01 %."""


@dataclass(frozen=True)
class Rack:
    """A straight or helical rack; units and sections as in `Gear`.

    It lies along +X from the middle of a gap at x = 0, z = 0, with its teeth toward +Y and its
    reference line at y = 0. `height` runs from the back to the tips. Its hand is that of a very
    large gear: right-handed teeth lean toward -X as z rises. A herringbone leans so up to the
    middle of its face, and then back.
    """

    family: ClassVar[str] = "rack"

    teeth: int
    module: float
    face_width: float
    height: float
    pressure_angle: float = 20.0
    helix_angle: float = 0.0
    addendum: float = 1.0
    dedendum: float = 1.25
    root_radius: float = STANDARD_ROOT_RADIUS
    thickness_allowance: float = 0.0
    herringbone: bool = False

    @property
    def alpha_n(self) -> float:
        return math.radians(self.pressure_angle)

    @property
    def beta(self) -> float:
        return math.radians(self.helix_angle)

    @property
    def pitch(self) -> float:
        """The pitch along the rack, mm."""
        return math.pi * self.module / math.cos(self.beta)

    @property
    def length(self) -> float:
        """The length: a whole number of pitches, so that racks can be butted end to end."""
        return self.teeth * self.pitch

    @property
    def reach(self) -> float:
        return self.length

    @property
    def tooth_rate(self) -> float:
        return -1 / self.pitch

    @property
    def helix_width(self) -> float:
        """The width over which the teeth lean one way."""
        return self.face_width / 2 if self.herringbone else self.face_width

    @property
    def tip_height(self) -> float:
        return self.addendum * self.module

    @property
    def root_depth(self) -> float:
        """The depth of the root below the reference line; thinner teeth are cut deeper."""
        return self.dedendum * self.module - self.thickness_allowance / (2 * math.tan(self.alpha_n))

    @property
    def form_depth(self) -> float:
        """The depth below the reference line at which the straight flank ends."""
        return self.root_depth - self.root_radius * self.module * (1 - math.sin(self.alpha_n))

    @property
    def root_land(self) -> float:
        """Half the width of the flat root, in the normal section."""
        return self.module * float(tip_land(self.dedendum, self.root_radius, self.pressure_angle))

    def fillet(self, share: Floats) -> NDArray[np.complex128]:
        """Points x + iy in the normal section, from the root land at 0 to the flank at 1."""
        slope, radius = share * (math.pi / 2 - self.alpha_n), self.root_radius * self.module
        return self.root_land + 1j * (radius * (1 - np.exp(1j * slope)) - self.root_depth)

    @property
    def tip_thickness(self) -> float:
        return self.thickness_at(self.tip_height)

    def thickness_at(self, y: float) -> float:
        """Normal tooth thickness at a height above the reference line."""
        at_reference = math.pi * self.module / 2 + self.thickness_allowance
        return at_reference - 2 * y * math.tan(self.alpha_n)


@dataclass(frozen=True, kw_only=True)
class RackData(ToothData):
    """The fields of `Rack`, and its sizes as cut."""

    height: float
    pitch: float
    length: float
    tip_height: float
    root_depth: float
    form_depth: float

    @classmethod
    def of(cls, name: str, rack: Rack) -> "RackData":
        """The figures of a rack."""
        return cls(name=name, **{f.name: getattr(rack, f.name) for f in fields(cls)[1:]})

    @property
    def rack(self) -> Rack:
        """The rack that has these figures."""
        return Rack(**{field.name: getattr(self, field.name) for field in fields(Rack)})


@dataclass(frozen=True)
class _RackAsWheel(Gear):
    """ISO 1328-1 does not cover racks, so this has the tolerances of its pinion's diameter."""

    pinion_diameter: Array = 0.0

    @property
    def toleranced_diameter(self) -> Array:
        return self.pinion_diameter


@dataclass(frozen=True)
class RackMesh:
    """A pinion whose axis is `center_distance` above a rack's reference line."""

    pinion: Gear
    rack: Rack
    center_distance: float

    def data(self, names: tuple[str, str]) -> MeshData:
        """The figures of the mesh."""
        width = min(float(self.pinion.helix_width), self.rack.helix_width)
        on_pinion = 1 - self._pitch_roll / self._first_roll if self._first_roll else -math.inf
        on_rack = 1 - float(self.pinion.tip_roll) / self._pitch_roll
        return MeshData(
            gears=names,
            center_distance=self.center_distance,
            working_pressure_angle=math.degrees(self.pinion.alpha_t),
            contact_ratio=self.contact_ratio,
            overlap_ratio=width * abs(math.sin(self.rack.beta)) / (math.pi * self.rack.module),
            backlash=round(self.backlash + self.added_backlash, 12) + 0.0,
            tip_clearance=self.tip_clearance,
            specific_sliding=(finite(on_pinion), on_rack),
            travel_per_turn=math.pi * float(self.pinion.reference_diameter),
        )

    @property
    def pair(self) -> Pair:
        """The same mesh with a wheel of `WHEEL_TEETH` in place of the rack, for rating."""
        shape = {key: value for key, value in vars(self.rack).items() if key != "height"}
        shape.update(teeth=WHEEL_TEETH, pinion_diameter=self.pinion.reference_diameter)
        wheel = _RackAsWheel(**shape)
        return Pair(self.pinion, wheel, self.center_distance + wheel.reference_diameter / 2)

    @property
    def _lift(self) -> float:
        """The height of the pinion's reference circle above the rack's reference line."""
        return self.center_distance - float(self.pinion.reference_diameter) / 2

    @property
    def _pitch_roll(self) -> float:
        return float(self.pinion.roll_at(self.pinion.reference_diameter))

    @property
    def active_root_roll(self) -> float:
        """Roll length on the pinion down to which the rack's tips reach."""
        approach = (self.rack.tip_height - self._lift) / math.sin(self.pinion.alpha_t)
        return self._pitch_roll - approach

    @property
    def active_depth(self) -> float:
        """Depth below the rack's reference line at which the pinion's tips leave contact."""
        recess = float(self.pinion.tip_roll) - self._pitch_roll
        return recess * math.sin(self.pinion.alpha_t) - self._lift

    @property
    def _first_roll(self) -> float:
        return lowest_contact(self.pinion, self.active_root_roll)

    @property
    def contact_ratio(self) -> float:
        return max(float((self.pinion.tip_roll - self._first_roll) / self.pinion.base_pitch), 0.0)

    @property
    def backlash(self) -> float:
        spare = self._lift - float(self.pinion.shift) * self.rack.module
        thinning = float(self.pinion.thickness_allowance) + self.rack.thickness_allowance
        return 2 * spare * math.tan(self.rack.alpha_n) - thinning

    @property
    def added_backlash(self) -> float:
        """What the pinion's modifications add to the backlash, mm."""
        plain = replace(self.pinion, tip_relief=0.0, crowning=0.0, groove_width=0.0)
        mate = replace(plain, face_width=self.rack.face_width, helix_correction=0.0)
        return added_backlash(self.pinion, mate, (self._first_roll, float(plain.tip_roll)), 0.0)

    @property
    def tip_clearance(self) -> tuple[float, float]:
        """The gap at the pinion's tips and at the rack's, mm."""
        return (
            self.center_distance - float(self.pinion.tip_diameter) / 2 + self.rack.root_depth,
            self.center_distance - float(self.pinion.root_diameter) / 2 - self.rack.tip_height,
        )
