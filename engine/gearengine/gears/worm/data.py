"""The figures of a worm and of its wheel, as a data sheet lists them."""

import math
from dataclasses import dataclass, fields
from typing import Any, Literal

from gearengine.gears.teeth import ShapedData
from gearengine.gears.worm.mesh import tip_thicknesses
from gearengine.gears.worm.teeth import NAMES, Hand, Worm, WormWheel
from gearengine.gears.worm.thread import Form


def _shared(source: object, kind: Any) -> dict[str, Any]:
    """The source's value of each field of a dataclass that it has, but for the family."""
    names = (field.name for field in fields(kind) if field.name != "family")
    return {name: getattr(source, name) for name in names if hasattr(source, name)}


@dataclass(frozen=True, kw_only=True)
class WormData(ShapedData):
    """The fields of `Worm`, and its sizes as cut. Only form ZI has a `base_diameter`."""

    family: Literal["worm"] = "worm"
    form: Form
    hand: Hand
    starts: int
    length: float
    lead: float
    lead_angle: float
    axial_pitch: float
    axial_pressure_angle: float
    axial_thickness: float
    normal_module: float
    normal_thickness: float
    diameter_quotient: float
    base_diameter: float | None = None

    @classmethod
    def of(cls, worm: Worm) -> "WormData":
        """The figures of a worm."""
        thread, to_normal = worm.thread, math.cos(worm.thread.gamma)
        thickness = thread.thickness_at(worm.reference_diameter / 2)
        return cls(
            name=NAMES[0],
            part=NAMES[0],
            starts=worm.teeth,
            length=worm.face_width,
            axial_pitch=thread.axial_pitch,
            axial_pressure_angle=math.degrees(thread.alpha_x),
            axial_thickness=thickness,
            normal_module=worm.module * to_normal,
            normal_thickness=thickness * to_normal,
            diameter_quotient=worm.reference_diameter / worm.module,
            base_diameter=2 * thread.base_radius if worm.form == "ZI" else None,
            **_shared(worm, cls),
        )

    @property
    def gear(self) -> Worm:
        return Worm(**_shared(self, Worm))


@dataclass(frozen=True, kw_only=True)
class WormWheelData(ShapedData):
    """The fields of `WormWheel`, and its sizes as cut. `tip_diameter` is that of the throat."""

    family: Literal["worm wheel"] = "worm wheel"
    form: Form
    hand: Hand
    starts: int
    worm_diameter: float
    shift: float
    outside_diameter: float
    throat_radius: float
    least_tip_thickness: float

    @classmethod
    def of(cls, wheel: WormWheel) -> "WormWheelData":
        """The figures of a wheel."""
        middle, least = tip_thicknesses(wheel)
        name, shared = NAMES[1], _shared(wheel, cls)
        return cls(name=name, part=name, tip_thickness=middle, least_tip_thickness=least, **shared)

    @property
    def gear(self) -> WormWheel:
        return WormWheel(**_shared(self, WormWheel))
