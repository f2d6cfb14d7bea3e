"""A pair that a goal found, beside the one that it replaces, in loaded contact."""

from collections.abc import Mapping, Sequence

from gearengine.design.optimization import ComparedPair
from gearengine.errors import InputError
from gearengine.gears.cylindrical.contact import working_contact
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.pair import Pair
from gearengine.rating.conditions import FlankTilt
from gearengine.rating.contact.figures import loaded_contact, require_analyzable
from gearengine.rating.contact.slices import ElasticPair
from gearengine.rating.materials import Material

USUAL_STRAIN = 5e-4
"""A usual full load: F_t / (b m) over the softer gear's modulus, which is 103 MPa for steel."""


def usual_torque(pair: Pair, materials: tuple[Material, Material]) -> float:
    """A torque on the pinion to compare pairs at if no load is stated, in N·m to two digits."""
    stress = USUAL_STRAIN * min(material.youngs_modulus for material in materials)
    force = stress * pair.face_width * pair.pinion.module
    return float(f"{force * pair.pinion.reference_diameter / 2000:.2g}")


def compared_pairs(
    pairs: Mapping[str, ElasticPair], torques: Sequence[float], flanks: Sequence[FlankTilt]
) -> tuple[ComparedPair, ...] | None:
    """A row for each named pair at each torque; None if loaded contact does not cover them all."""
    try:
        for elastic in pairs.values():
            require_analyzable(elastic, max(torques), PAIR_NAMES)
    except InputError:
        return None
    return tuple(
        ComparedPair.of(name, working_contact(elastic.pair).contact_ratio, contact)
        for name, elastic in pairs.items()
        for contact in loaded_contact(elastic, torques, flanks)
    )
