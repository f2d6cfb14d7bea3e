"""The figures of a cylindrical gear and of a pair, as data sheets list them."""

from dataclasses import dataclass, fields

from gearengine.arrays import finite
from gearengine.gears.cylindrical.contact import working_contact
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import form_diameter
from gearengine.gears.cylindrical.pair import Pair
from gearengine.gears.teeth import MeshData, ToothData

DIAMETERS = ("reference_diameter", "base_diameter", "tip_diameter", "root_diameter")


@dataclass(frozen=True, kw_only=True)
class Tolerances:
    """Flank tolerances in µm, under the symbols of ISO 1328-1."""

    tolerance_class: int
    tolerance_edition: int
    f_pT: float
    F_pT: float
    f_HalphaT: float
    f_falphaT: float
    F_alphaT: float
    f_HbetaT: float
    f_fbetaT: float
    F_betaT: float
    F_rT: float


@dataclass(frozen=True)
class Inspection:
    """Tooth thickness, span, size over balls and chord in mm: nominal, and at both limits.

    A size over balls is None where the balls do not rest on the flanks.
    """

    thickness_tolerance: float
    span_teeth: int
    span_usable: bool
    ball_diameter: float
    ball_usable: bool
    chord_usable: bool
    h_chord: float
    s_n: float
    W_k: float
    M_dK: float | None
    s_chord: float
    s_n_upper: float
    W_k_upper: float
    M_dK_upper: float | None
    s_chord_upper: float
    s_n_lower: float
    W_k_lower: float
    M_dK_lower: float | None
    s_chord_lower: float


@dataclass(frozen=True, kw_only=True)
class GearData(ToothData):
    """The fields of `Gear`, and its sizes as cut.

    An internal gear has positive teeth and diameters here, and the hand that its teeth really have.
    """

    part: str
    shift: float
    tip_alteration: float
    cutter_teeth: int
    groove_width: float
    tip_relief: float
    tip_relief_length: float
    crowning: float
    helix_correction: float = 0.0
    tip_chamfer: float
    tip_rounding: float
    internal: bool
    reference_diameter: float
    base_diameter: float
    tip_diameter: float
    root_diameter: float
    form_diameter: float
    tooth_thickness: float
    tip_form_diameter: float
    tip_form_thickness: float
    tolerances: Tolerances | None = None
    inspection: Inspection | None = None

    @property
    def gear(self) -> Gear:
        """The gear that has these figures."""
        stated = {field.name: getattr(self, field.name) for field in fields(Gear)}
        if self.internal:
            stated |= {"teeth": -self.teeth, "helix_angle": -self.helix_angle}
        return Gear(**stated)


def gear_data(name: str, part: str, gear: Gear) -> GearData:
    """The figures of a gear on a part, without tolerances and inspection sizes."""
    tip_form = gear.diameter_at(gear.tip_roll)
    stated = {field.name: getattr(gear, field.name) for field in fields(Gear)}
    stated = {
        key: v if key in ("cutter_teeth", "herringbone") else float(v) for key, v in stated.items()
    }
    stated["teeth"] = abs(int(gear.teeth))
    stated["helix_angle"] = (-1 if gear.internal else 1) * float(gear.helix_angle) + 0.0
    stated |= {key: abs(float(getattr(gear, key))) for key in DIAMETERS}
    return GearData(
        name=name,
        part=part,
        internal=gear.internal,
        form_diameter=abs(float(form_diameter(gear))),
        tooth_thickness=float(gear.tooth_thickness),
        tip_thickness=float(gear.tip_thickness),
        tip_form_diameter=abs(float(tip_form)),
        tip_form_thickness=float(gear.top_thickness(tip_form)),
        **stated,
    )


def mesh_data(names: tuple[str, str], pair: Pair) -> MeshData:
    """The figures of a pair, with the contact that undercut leaves."""
    contact = working_contact(pair)
    return MeshData(
        gears=names,
        center_distance=abs(float(pair.center_distance)),
        working_pressure_angle=float(pair.working_pressure_angle),
        contact_ratio=contact.contact_ratio,
        overlap_ratio=float(pair.overlap_ratio),
        backlash=round(float(pair.backlash) + contact.added_backlash, 12) + 0.0,
        tip_clearance=(float(pair.tip_clearance[0]), float(pair.tip_clearance[1])),
        specific_sliding=(finite(contact.specific_sliding[0]), finite(contact.specific_sliding[1])),
    )
