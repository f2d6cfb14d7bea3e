"""Deep-groove ball bearings of the 60, 62 and 63 series. Lengths in mm, forces in N."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from gearengine.arrays import Floats
from gearengine.elements.shafts.seats import HubSeat
from gearengine.machine.parts import Bore, Part, Round
from gearengine.tables import read_table

THRUST_RATIOS = (0.014, 0.028, 0.056, 0.084, 0.11, 0.17, 0.28, 0.42, 0.56)
THRUST_FACTORS = (2.30, 1.99, 1.71, 1.55, 1.45, 1.31, 1.15, 1.04, 1.00)
"""Y of ISO 281 at normal clearance, over the axial load in static load ratings."""

ABUTMENT = 4.0
"""Corner radii by which a shoulder is thicker than the bore that it stops."""

THINNEST_SLEEVE = 2.5
"""The wall of a sleeve between splines and a bearing."""


@dataclass(frozen=True, order=True)
class Bearing:
    """A catalog bearing with its load ratings. Bearings sort by outer diameter, then width."""

    outer_diameter: float
    width: float
    bore: float
    corner: float
    dynamic_rating: float
    static_rating: float
    designation: str

    @property
    def wall(self) -> float:
        """The least thickness of the housing around it."""
        return float(max(4, round(0.07 * self.outer_diameter)))

    @property
    def housing_diameter(self) -> float:
        """The outer diameter of that housing."""
        return self.outer_diameter + 2 * self.wall

    @property
    def abutment(self) -> float:
        """The diameter of a shoulder or washer that rests on the inner ring alone."""
        return float(math.ceil(self.bore + max(ABUTMENT * self.corner, 0.15 * self.bore)))

    @property
    def pitch_diameter(self) -> float:
        """That of the balls. What turns with the shaft may rest on the bearing only within it."""
        return (self.bore + self.outer_diameter) / 2

    @property
    def name(self) -> str:
        return f"bearing-{self.designation}"

    @property
    def part(self) -> Part:
        """The bearing as one solid ring."""
        ring = Round(self.outer_diameter, self.width, (self.corner, self.corner))
        return Part(self.name, "bearing", (ring,), Bore(self.bore), designation=self.designation)

    def lives(self, radial: Floats, axial: Floats, speeds: Floats) -> Floats:
        """L10 in hours at each load and speed (ISO 281)."""
        y = np.interp(axial / self.static_rating, THRUST_RATIOS, THRUST_FACTORS)
        load = np.maximum(np.maximum(radial, 0.56 * radial + y * axial), 1e-9)
        return np.asarray((self.dynamic_rating / load) ** 3 * 1e6 / (60 * speeds))

    def static_safety(self, radial: Floats, axial: Floats) -> float:
        """The static load rating over the largest equivalent load (ISO 76)."""
        load = np.maximum(radial, 0.6 * radial + 0.5 * axial).max()
        return self.static_rating / max(float(load), 1e-9)


@cache
def bearings() -> tuple[Bearing, ...]:
    """The whole catalog, smallest first."""
    return tuple(
        sorted(
            Bearing(
                outer_diameter=float(row["D"]),
                width=float(row["B"]),
                bore=float(row["d"]),
                corner=float(row["r_min"]),
                dynamic_rating=1000 * float(row["C"]),
                static_rating=1000 * float(row["C0"]),
                designation=row["designation"],
            )
            for row in read_table("gearengine.elements.shafts", "iso15_ball_bearings")
        )
    )


@cache
def end_bearings(seat: HubSeat) -> tuple[Bearing, ...]:
    """The bearings of the two largest bores that hubs can pass and the seat's end can stop."""
    fitting = [
        bearing
        for bearing in bearings()
        if bearing.bore < seat.bore.diameter
        and bearing.bore + ABUTMENT * bearing.corner <= seat.diameter <= bearing.pitch_diameter
    ]
    bores = sorted({bearing.bore for bearing in fitting})[-2:]
    return tuple(bearing for bearing in fitting if bearing.bore in bores)


@cache
def middle_bearings(seat: HubSeat) -> tuple[Bearing, ...]:
    """The bearings that sit on the seat itself, or else on the thinnest sleeve over it."""
    bore = min(
        bearing.bore
        for bearing in bearings()
        if bearing.bore == seat.diameter or bearing.bore >= seat.diameter + 2 * THINNEST_SLEEVE
    )
    return tuple(bearing for bearing in bearings() if bearing.bore == bore)
