"""What a rating needs besides the geometry."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from gearengine.arrays import Array, Two
from gearengine.rating.materials import DEFAULT_MATERIAL, Material, named_material

HELIX_MODIFICATIONS = {
    "none": (1.0, 1.0),
    "crowning": (1.0, 0.5),
    "full-crowning": (0.5, 0.5),
    "correction": (0.1, 1.0),
    "correction-and-crowning": (0.1, 0.5),
    "end-relief": (0.7, 0.7),
}
"""B1 and B2 of ISO 6336-1: the shares of deflection and of misalignment that remain."""

GEARINGS = {
    "open": (0.247, 6.57e-4, -1.186e-7),
    "commercial": (0.127, 6.22e-4, -1.69e-7),
    "precision": (0.0675, 5.04e-4, -1.44e-7),
    "extra-precision": (0.038, 4.02e-4, -1.27e-7),
}
"""AGMA's mesh alignment factor K_ma, as a polynomial in the face width in mm."""

ISO, AGMA, VDI = "iso", "agma", "vdi2736"

ROOM_TEMPERATURE = 20.0
"""°C, at which all sizes and the tabled strengths of plastics hold."""


@dataclass(frozen=True)
class ShaftLayout:
    """The shaft of the smaller gear, mm; `offset` is from the middle between its bearings.

    The `diameter` is infinite if it is unknown, which AGMA's rating allows.
    """

    bearing_span: Array
    offset: Array
    diameter: Array


class Bin(NamedTuple):
    """A part of a load spectrum: its fraction of the time, and multiples of the nominal load."""

    share: float
    torque: float
    speed: float


NOMINAL_SPECTRUM = (Bin(1.0, 1.0, 1.0),)
"""The nominal load all the time, which stands in where no spectrum is given."""


class Tilt(NamedTuple):
    """How far two shafts slope against each other in their mesh's plane of action, in mrad.

    The part `by_teeth` is that under the nominal tooth forces, and grows with them. The `steady`
    part comes from loads on the shafts' ends, and adds to it. Both hold for the worse flank.
    """

    by_teeth: Array = 0.0
    steady: Array = 0.0


class FlankTilt(NamedTuple):
    """The same slope for one flank, in mrad, and positive if it opens the gap toward +Z.

    The driver turns counter-clockwise if `sense` is 1. `per_torque` is for each N·m on the driver.
    """

    sense: int
    per_torque: float = 0.0
    steady: float = 0.0

    def at(self, torque: Array) -> Array:
        """The slope under a torque on the driver."""
        return self.per_torque * torque + self.steady


def _default_materials() -> tuple[Material, Material]:
    return named_material(DEFAULT_MATERIAL), named_material(DEFAULT_MATERIAL)


@dataclass(frozen=True)
class Conditions:
    """Material, make and service. Two-valued fields are (pinion, wheel).

    `life` is in hours; roughness (Rz; Ra for the mean) and `tip_relief` in µm; `viscosity` in
    mm²/s at 40 °C, `dynamic_viscosity` in mPa·s when running; other lengths in mm. The root is
    rated `extra_thinning` thinner than the gear given. `rim_thickness` follows from
    `inner_diameter` unless stated. `tilt` and `flank_tilts` come from sized shafts.
    Without them or a `shaft`, the gears sit midway between bearings.
    Without a `helix_modification`, the gears' own crowning counts.
    In a planetary set, `load_sharing` is K_gamma, a tooth meets `meshes_per_turn` mates, and
    `reversed_bending` is Y_M.
    `oil_temperature` is in °C. `scuffing_safety` is the required S_intS, `flash_safety` S_B.
    `gearing` is AGMA's alone. Only plastics use the `ambient_temperature`, the `housing_area` in
    m², the `duty_cycle` as a fraction, the `peak_factor` on the torque, and `idlers`, which marks
    the gear that a second mesh warms too.
    `factors` holds values, by symbol, that replace the computed ones.
    """

    materials: tuple[Material, Material] = field(default_factory=_default_materials)
    standard: str = ISO
    edition: int = 2019
    life: Array = 20_000.0
    application_factor: Array = 1.25
    pitting_safety: float = 1.0
    root_safety: float = 1.4
    scuffing_safety: float | None = None
    flash_safety: float | None = None
    tolerance_class: tuple[int, int] = (7, 7)
    tolerance_edition: int = 2013
    viscosity: float = 100.0
    dynamic_viscosity: float | None = None
    oil_temperature: float = 70.0
    oil_type: str = "mineral"
    lubrication: str = "dip"
    fzg_stage: int = 12
    run_in: bool = True
    flank_roughness: Two = (6.0, 6.0)
    flank_mean_roughness: Two | None = None
    root_roughness: Two = (20.0, 20.0)
    tip_relief: Two = (0.0, 0.0)
    profile_relief_suits_load: bool = False
    helix_modification: str | None = None
    favorable_contact: bool = False
    shaft: ShaftLayout | None = None
    tilt: Tilt | None = None
    flank_tilts: tuple[FlankTilt, ...] = ()
    load_sharing: float = 1.0
    meshes_per_turn: Two = (1.0, 1.0)
    reversed_bending: Two = (1.0, 1.0)
    inner_diameter: Two = (0.0, 0.0)
    rim_thickness: Two | None = None
    web_ratio: Two = (1.0, 1.0)
    protuberance: Two = (0.0, 0.0)
    extra_thinning: Two = (0.0, 0.0)
    root_uses_generating_shift: bool = True
    running_in_from_pitch_only: bool = False
    pitting_allowed: bool = False
    final_life_factor: float = 0.85
    gearing: str = "commercial"
    ambient_temperature: float = 23.0
    housing_area: float | None = None
    duty_cycle: float = 1.0
    peak_factor: float = 2.0
    idlers: tuple[bool, bool] = (False, False)
    spectrum: tuple[Bin, ...] = ()
    factors: Mapping[str, Array | Two] = field(default_factory=dict)

    @property
    def method(self) -> str:
        """The `standard`; or VDI 2736, if a gear is of plastic."""
        return VDI if self.materials[0].plastic or self.materials[1].plastic else self.standard

    @property
    def requires_scuffing_safety(self) -> bool:
        return bool(self.scuffing_safety or self.flash_safety)

    def without_scuffing_safety(self) -> "Conditions":
        """The same conditions, with no safety against scuffing required."""
        return replace(self, scuffing_safety=None, flash_safety=None)
