"""Parts, each in its own frame: the axis is Z, and the part starts at z = 0. Lengths in mm.

`design.json` stores these classes field by field. Add fields with defaults; never rename one.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Toothed:
    """A length of a part that is a gear. One tooth is centered on +X where it starts."""

    gear: str


@dataclass(frozen=True)
class Round:
    """A plain length of a part. Beside a gear, it is thinner than the gear's root circle."""

    diameter: float
    length: float


@dataclass(frozen=True)
class Keyway:
    """A groove along a whole bore, on +X. `depth` counts from the bore's surface."""

    width: float
    depth: float


@dataclass(frozen=True)
class Bore:
    """A hole through a whole part."""

    diameter: float
    keyway: Keyway | None = None


@dataclass(frozen=True)
class Keyseat:
    """A round-ended pocket on +X of a shaft. `floor` is the distance of its floor from the axis."""

    start: float
    length: float
    width: float
    floor: float


@dataclass(frozen=True)
class Part:
    """One piece of metal: sections stacked along Z. Two gears need a `Round` between them."""

    name: str
    role: Literal["gear", "cluster", "shaft"]
    sections: tuple[Toothed | Round, ...]
    bore: Bore | None = None
    keyseats: tuple[Keyseat, ...] = ()


@dataclass(frozen=True)
class Key:
    """A round-ended parallel key, in its shaft's frame: on +X, from `floor` outward."""

    name: str
    length: float
    width: float
    height: float
    floor: float
    role: Literal["key"] = "key"
