"""The loaded contact of every mesh of a finished design."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from gearengine.design import Design
from gearengine.errors import InputError
from gearengine.findings import ROUND_OFF, Caveat, Finding, warnings_from
from gearengine.machine.loads import Load, load_cases
from gearengine.machine.model import Machine
from gearengine.rating.conditions import Conditions, FlankTilt
from gearengine.rating.contact.deviations import Deviations
from gearengine.rating.contact.figures import (
    ALIGNED,
    ContactData,
    bearing_warnings,
    loaded_contact,
    require_analyzable,
)
from gearengine.rating.contact.placing import elastic_pair
from gearengine.rating.contact.slices import ElasticPair
from gearengine.rating.sheet import MeshRating

LOAD_SHARES = (0.25, 0.5, 0.75, 1.0)

FlankTilts: TypeAlias = Mapping[int, Sequence[FlankTilt]]
"""The tilts of each mesh that has any, by its index."""


@dataclass(frozen=True)
class ContactRequest:
    """The `torques` at the input in N·m; without any, shares of each mesh's rated load.

    The `conditions` give the materials of a mesh that has no rating to name its own.
    With `as_made`, the error is also found with the errors of the conditions' accuracy class.
    """

    torques: tuple[float, ...]
    conditions: Conditions
    as_made: bool = False


class AllowedPressure(NamedTuple):
    """The static pressure in MPa that keeps a mesh's pitting safety, at its rated torque."""

    torque: float
    pressure: float


class ContactCase(NamedTuple):
    """One mesh, with the torques on its driver and the tilts of its flanks."""

    names: tuple[str, str]
    elastic: ElasticPair
    torques: tuple[float, ...]
    flanks: Sequence[FlankTilt]
    allowed: AllowedPressure | None

    def solve(self, asked: ContactRequest) -> tuple[ContactData, ...]:
        """The figures at each torque."""
        errors = Deviations.allowed(self.elastic.pair, asked.conditions) if asked.as_made else None
        return loaded_contact(self.elastic, self.torques, self.flanks, errors)

    def warnings(self, contacts: Sequence[ContactData]) -> Iterator[Caveat]:
        """Where corners or edges bear, and where the flanks bear more than they are rated for."""
        yield from bearing_warnings(contacts, self.names)
        torque, allowed = self.allowed or (0.0, math.inf)
        for one in contacts:
            if one.torque <= torque * (1 + ROUND_OFF) and one.max_pressure > allowed:
                fact = "the pressure in loaded contact is {} % above what the pitting safety allows"
                excess = math.ceil(100 * (one.max_pressure / allowed - 1))
                advice = "the rating does not see that peak, so use wider or larger teeth"
                yield Caveat("contact pressure", self.names, fact, excess, advice)


def with_contact(design: Design, asked: ContactRequest, tilts: FlankTilts) -> Design:
    """The design with the loaded contact of each mesh, and warnings where its edges bear."""
    cases = contact_cases(design, asked, tilts)
    contacts = [case.solve(asked) for case in cases]
    caveats = (
        caveat for case, own in zip(cases, contacts, strict=True) for caveat in case.warnings(own)
    )
    warnings = (*design.warnings, *warnings_from((), caveats))
    return replace(design, contacts=dict(enumerate(contacts)), warnings=warnings)


def contact_cases(design: Design, asked: ContactRequest, tilts: FlankTilts) -> list[ContactCase]:
    """The case of each mesh. Raises `InputError` for a mesh that slices do not cover."""
    machine, cases = design.modelled, []
    for index, mesh in enumerate(machine.meshes):
        _require_parallel_axes(machine, index)
        rating = design.ratings.get(index)
        elastic = elastic_pair(
            machine, index, rating.materials if rating else asked.conditions.materials
        )
        torques = _torques(design, index, asked.torques)
        require_analyzable(elastic, max(torques), mesh.gears)
        flanks = tilts.get(index) or _rated_tilts(design, index)
        allowed = _allowed_pressure(rating, asked.conditions) if rating else None
        cases.append(ContactCase(mesh.gears, elastic, torques, flanks, allowed))
    return cases


def _require_parallel_axes(machine: Machine, index: int) -> None:
    names = machine.meshes[index].gears
    frames = (machine.frame(machine.placements_of(name)[0].member) for name in names)
    first, second = (frame.z_axis for frame in frames)
    is_parallel = sum(a * b for a, b in zip(first, second, strict=True)) > 1 - 1e-9
    if not (is_parallel and set(names) <= machine.gears.keys()):
        text = (
            f"{'/'.join(names)}: loaded contact covers spur, helical, herringbone and internal "
            "gears on parallel axes, and this mesh is none of these"
        )
        advice = 'remove [contact], and any goal = "quiet"'
        raise InputError.of(Finding("contact not covered", names, text), advice=advice)


def _torques(design: Design, index: int, stated: Sequence[float]) -> tuple[float, ...]:
    """The torques on a mesh's driver, for those stated at the input."""
    if rating := design.ratings.get(index):
        rated, at_input = rating.mesh["torque"], max(c.load.torque for c in design.load_cases)
        shares = [torque / float(at_input) for torque in stated] or LOAD_SHARES
        return tuple(float(f"{share * rated:.12g}") for share in shares)
    if not stated:
        raise InputError("loaded contact needs a [load] table, or contact.torques in N·m")
    cases = load_cases(design.modelled, [Load(1.0, 1.0)] * len(design.load_cases))
    ratio = max(float(case.meshes[index].torque) for case in cases if index in case.meshes)
    return tuple(ratio * torque for torque in stated)


def _allowed_pressure(rating: MeshRating, conditions: Conditions) -> AllowedPressure | None:
    """The weaker flank's strength over its safety, and over the factors that slices leave out."""
    strengths = [one for one in rating.gears.get("sigma_HG", ()) if one is not None]
    if not strengths:
        return None
    factors = math.sqrt(rating.mesh["K_A"] * rating.mesh.get("K_v", 1.0))
    return AllowedPressure(
        rating.mesh["torque"], min(strengths) / conditions.pitting_safety / factors
    )


def _rated_tilts(design: Design, index: int) -> Sequence[FlankTilt]:
    """The tilt that a mesh's rating lists, either way, since the rating does not say which."""
    rating = design.ratings.get(index)
    if rating is None or "shaft_tilt" not in rating.mesh:
        return ALIGNED
    per_torque, steady = (
        rating.mesh["shaft_tilt"] / rating.mesh["torque"],
        rating.mesh["steady_tilt"],
    )
    return [FlankTilt(1, sign * per_torque, sign * steady) for sign in (1, -1)]
