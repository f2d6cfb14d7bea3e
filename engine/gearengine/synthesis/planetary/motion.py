"""Speeds and loads in a set whose ring is held (Willis's equation)."""

from typing import Any

from gearengine.rating.conditions import Load
from gearengine.synthesis.planetary.gears import PlanetarySet

LOAD_SHARING = (1.0, 1.1, 1.1, 1.25, 1.35, 1.44, 1.47, 1.6)
"""K_gamma for 1, 2, ... planets, the last for any more: usual values for sets made with care."""

REVERSED_BENDING = 0.7
"""Of the root strength, for a planet, whose teeth are loaded on both flanks."""


def speeds(found: PlanetarySet, sun_speed: float) -> dict[str, float]:
    """Of each member about its own axis, as seen from the housing; signed like the sun's."""
    carrier = sun_speed / found.ratio
    planet = carrier - (sun_speed - carrier) / float(found.inner.ratio)
    return {"sun": sun_speed, "planet": planet, "ring": 0.0, "carrier": carrier}


def mesh_loads(found: PlanetarySet, planets: int, sun: Load) -> tuple[Load, Load]:
    """On the sun and on a planet, in one mesh with an equal share, as the carrier sees them."""
    torque, speed = sun.torque / planets, sun.speed * (1 - 1 / found.ratio)
    return Load(torque, speed), Load(torque * found.inner.ratio, speed / found.inner.ratio)


def mesh_service(planets: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """The fields of `Conditions` that a set changes, for its inner and its outer mesh."""
    sharing = {"load_sharing": LOAD_SHARING[min(planets, len(LOAD_SHARING)) - 1]}
    return (
        sharing | {"meshes_per_turn": (planets, 1), "reversed_bending": (1, REVERSED_BENDING)},
        sharing | {"meshes_per_turn": (1, planets), "reversed_bending": (REVERSED_BENDING, 1)},
    )
