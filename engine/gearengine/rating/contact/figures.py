"""The figures of a mesh's loaded contact at each torque, and where its edges bear."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gearengine.arrays import Floats
from gearengine.errors import InputError
from gearengine.findings import Caveat, Finding
from gearengine.gears.cylindrical.contact import working_contact
from gearengine.rating.conditions import FlankTilt
from gearengine.rating.contact.deviations import Deviations
from gearengine.rating.contact.path import path_ends
from gearengine.rating.contact.slices import DEEPEST_APPROACH, SLICE_GROUP, ElasticPair, Slices
from gearengine.rounding import round_down

HARMONICS = 5
PATTERN_ROWS = 33

NOTABLE_LOAD = 0.1
"""The `tip_load` or `edge_load` above which a corner or an edge counts as bearing."""

ALIGNED = (FlankTilt(1),)


@dataclass(frozen=True)
class ContactPattern:
    """The highest pressure that each point of the driver's flank meets, in MPa.

    `pressures` has a row for each of the `rolls`, and a column for each of the `places` along +Z
    from the middle of the face. Both are in mm.
    """

    rolls: tuple[float, ...]
    places: tuple[float, ...]
    pressures: tuple[tuple[int, ...], ...]


@dataclass(frozen=True, kw_only=True)
class ContactData:
    """A mesh under one `torque` on its driver, in N·m. Errors and gaps are in µm.

    `error_curve` is the driven gear's lag along the line of action, in even steps through a pitch.
    `load_shares` follows one tooth pair through the mesh in the same steps. Stiffnesses are means
    over the pitch, in N/(mm·µm): `mesh_stiffness` from the first touch, and `tangent_stiffness` for
    small swings about the load. `misalignment` is the gap that the shafts open across the face,
    toward +Z. `tip_load` is the load on a tip's corner over the highest on the flank. `edge_load`
    is what an end of the face carries more than its middle, over the mean.
    `error_as_made` is the greatest transmission error with the errors of the accuracy class.
    """

    torque: float
    transmission_error: float
    error_as_made: float | None = None
    harmonics: tuple[float, ...]
    mesh_stiffness: float
    tangent_stiffness: float
    max_pressure: float
    max_load_share: float
    loaded_contact_ratio: float
    face_load_factor: float
    misalignment: float
    tip_load: float
    edge_load: float
    rotation: str
    error_curve: tuple[float, ...]
    load_shares: tuple[float, ...]
    pattern: ContactPattern


def greatest_torque(elastic: ElasticPair) -> float:
    """The torque on the pinion up to which the teeth's deflections count as small, N·m."""
    return DEEPEST_APPROACH * float(elastic.pair.pinion.module) / elastic.rough_approach(1.0)


def require_analyzable(elastic: ElasticPair, torque: float, names: tuple[str, str]) -> None:
    """Raise `InputError` if the teeth lose contact, or yield too far under a torque."""
    pair, subject = elastic.pair, "/".join(names)
    starts, ends = elastic.helices.T
    bearing = float(np.sum(ends.min(axis=1) - starts.max(axis=1)) / pair.face_width)
    total = working_contact(pair).contact_ratio + bearing * float(pair.overlap_ratio)
    if total < 1:
        text = (
            f"{subject}: loaded contact needs teeth that are always in mesh, but the total contact "
            f"ratio is {total:.3g}"
        )
        raise InputError.of(Finding("contact breaks off", names, text), advice="use longer teeth")
    if torque > (most := greatest_torque(elastic)):
        text = (
            f"{subject}: under {torque:.4g} N·m on {names[0]} the teeth would yield by more than "
            f"{DEEPEST_APPROACH:g} modules, which loaded contact does not cover"
        )
        advice = f"keep that torque to {round_down(most):g} N·m, or use larger teeth"
        raise InputError.of(Finding("too much deflection", names, text), advice=advice)


def loaded_contact(
    elastic: ElasticPair,
    torques: Sequence[float],
    flanks: Sequence[FlankTilt] = ALIGNED,
    deviations: Deviations | None = None,
) -> tuple[ContactData, ...]:
    """The figures at each torque, for the flank that has the highest pressure at the largest.

    Only with `deviations` do they have an `error_as_made`.
    """
    senses = {sense: Slices(elastic, sense) for sense in {flank.sense for flank in flanks}}
    most = max(torques)
    at_most = {flank: contact_at(senses[flank.sense], most, flank) for flank in flanks}
    worst = max(at_most, key=lambda flank: round(at_most[flank].max_pressure, 3))
    slices = senses[worst.sense]
    found = [at_most[worst] if t == most else contact_at(slices, t, worst) for t in torques]
    if deviations:
        errors = (_error_as_made(slices, torque, worst, deviations) for torque in torques)
        found = [replace(one, error_as_made=e) for one, e in zip(found, errors, strict=True)]
    return tuple(found)


def _error_as_made(slices: Slices, torque: float, flank: FlankTilt, errors: Deviations) -> float:
    signs = np.array([-1, 1]).reshape(2, 1, 1, 1)
    tilts, slopes = flank.at(torque) + errors.tilt * signs[:, None], errors.profile_slope * signs
    gaps = slices.gaps(slices.springs, slices.pair.gears, tilts, slopes)
    approach = slices.solve(gaps, slices.elastic.force(torque)).approach
    return 1000 * float(np.ptp(approach, axis=-1).max())


def contact_at(
    slices: Slices, torque: float, flank: FlankTilt, profile_slope: float = 0.0
) -> ContactData:
    """The figures of one flank at one torque."""
    pair, force = slices.pair, slices.elastic.force(torque)
    width, tilt = float(pair.face_width), flank.at(torque)
    gaps, at_tips = (
        slices.gaps(springs, pair.gears, tilt, profile_slope)
        for springs in (slices.springs, slices.tips)
    )
    approach, loads, stiffness = slices.solve(gaps, force)
    pressures, count = slices.pressures(loads), len(approach)
    steps = (slices.travel - slices.travel.min()).ravel()
    shares = np.bincount(steps, (loads * slices.widths[:, None, None]).ravel()) / force
    across = face_loads(slices, loads)
    return ContactData(
        torque=torque,
        transmission_error=1000 * float(np.ptp(approach)),
        harmonics=_rounded(2000 * np.abs(np.fft.rfft(approach)[1 : HARMONICS + 1]) / count),
        mesh_stiffness=float(np.mean(force / (approach - gaps.min(axis=(0, 1))))) / width / 1000,
        tangent_stiffness=float(stiffness.mean()) / width / 1000,
        max_pressure=float(pressures.max()),
        max_load_share=round(float(shares.max()), 6),
        loaded_contact_ratio=np.count_nonzero(shares) / count,
        face_load_factor=float(across.max()),
        misalignment=float(tilt) * width / pair.pinion.helix_count + 0.0,
        tip_load=round(float(slices.tip_loads(at_tips, approach) / loads.max()), 4),
        edge_load=round(max(float(edge_load(across)), 0.0), 4),
        rotation="counter-clockwise" if slices.sense > 0 else "clockwise",
        error_curve=_rounded(1000 * approach),
        load_shares=_rounded(np.trim_zeros(shares)),
        pattern=_pattern(slices, pressures),
    )


def face_loads(slices: Slices, loads: Floats) -> Floats:
    """What each slice carries in a pitch, over the mean; shape (..., helices, slices of each)."""
    carried = loads.sum(axis=(-2, -1))
    mean = carried @ slices.widths / slices.widths.sum()
    return np.asarray(carried / mean[..., None]).reshape(*mean.shape, *slices.heights.shape)


def edge_load(across: Floats) -> Floats:
    """The most that an end of a helix carries more than its middle, of these `face_loads`."""
    ends = np.maximum(across[..., 0], across[..., -1])
    return np.asarray((ends - across[..., across.shape[-1] // 2]).max(axis=-1))


def _pattern(slices: Slices, pressures: Floats) -> ContactPattern:
    rolls, count = np.linspace(*path_ends(slices.pair), PATTERN_ROWS), slices.heights.shape[1]
    numbers = np.arange(slices.heights.size).reshape(slices.heights.shape)
    shown, columns = numbers[:, :: count // SLICE_GROUP].ravel(), []
    for roll, own in zip(slices.springs.roll[shown], pressures[shown], strict=True):
        order = np.argsort(roll, axis=None)
        columns.append(np.interp(rolls, roll.ravel()[order], own.ravel()[order]))
    return ContactPattern(
        _rounded(rolls),
        _rounded(slices.heights.ravel()[shown] - slices.heights.mean()),
        tuple(map(tuple, np.rint(columns).astype(int).T.tolist())),
    )


def _rounded(values: Floats) -> tuple[float, ...]:
    return tuple((values.round(4) + 0.0).tolist())


def bearing_warnings(contacts: Sequence[ContactData], names: tuple[str, str]) -> Iterator[Caveat]:
    """A caveat for each torque at which a tip's corner bears, or an edge of the face."""
    for one in contacts:
        if one.tip_load > NOTABLE_LOAD:
            yield Caveat(
                "tip corner bears",
                names,
                "a tip's corner bears {} % of the highest load on the flank",
                round(100 * one.tip_load),
                "the pressure under it is higher than the one listed; tip relief takes the load "
                'off, and goal = "quiet" chooses it',
            )
        if one.edge_load > NOTABLE_LOAD:
            yield Caveat(
                "edge bears",
                names,
                "an edge of the face bears {} % of the mean load more than its middle",
                round(100 * one.edge_load),
                'crowning or a helix correction evens that out, and goal = "quiet" chooses them',
            )
