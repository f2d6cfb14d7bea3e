"""The features that a part is claimed to have besides teeth, in its own frame, in mm.

The part's axis is Z. A feature that has a direction points along +X.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class ClaimedSection:
    """A length of a part, between two heights."""

    start: float
    end: float


@dataclass(frozen=True)
class ClaimedSplines:
    """Straight-sided splines. A rib of a shaft, or a groove of a hub, is on +X."""

    count: int
    minor_diameter: float
    major_diameter: float
    width: float


@dataclass(frozen=True)
class ClaimedRound(ClaimedSection):
    """A turned length, with 45 degree chamfers at its start and end."""

    diameter: float
    chamfers: tuple[float, float] = (0.0, 0.0)
    splines: ClaimedSplines | None = None


@dataclass(frozen=True)
class ClaimedKey(ClaimedSection):
    """A round-ended bar between the planes x = `floor` and x = `top`."""

    width: float
    floor: float
    top: float


@dataclass(frozen=True)
class ClaimedWeb:
    """A ring-shaped recess in both faces of a gear, which leaves `thickness` in the middle."""

    thickness: float
    inner_diameter: float
    outer_diameter: float


@dataclass(frozen=True)
class ClaimedBore:
    """A hole along the axis. `flat` counts from the axis, and `keyway_depth` from the bore.

    A hexagon has `diameter` across its flats.
    """

    diameter: float
    keyway_width: float
    keyway_depth: float
    flat: float
    hexagonal: bool
    splines: ClaimedSplines | None


@dataclass(frozen=True)
class ClaimedHole:
    """A hole through the whole part, parallel to its axis."""

    x: float
    y: float
    diameter: float


@dataclass(frozen=True)
class ClaimedSetScrew:
    """A radial hole from the axis outward, at a height."""

    z: float
    diameter: float
