"""Quick trials of many modifications of one mesh's flanks, as drawn and with errors of make."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gearengine.arrays import Floats
from gearengine.gears.cylindrical.pair import Pair
from gearengine.rating.conditions import FlankTilt
from gearengine.rating.contact.deviations import Deviations
from gearengine.rating.contact.figures import edge_load, face_loads
from gearengine.rating.contact.slices import Resolution, Slices
from gearengine.synthesis.contact import ContactCase

SPUR, HELICAL = Resolution(64, 16, 1e-3), Resolution(24, 24, 1e-3, 72)


class FlankOutcome(NamedTuple):
    """The greatest transmission error at any torque, in µm: as drawn, and as a mean with errors.

    The pressures are the highest at the rated torque, or without one at the greatest. The loads
    are the most that any torque and any error of make give.
    """

    as_drawn: Floats
    as_made: Floats
    pressure: Floats
    pressure_as_made: Floats
    tip_load: Floats
    edge_load: Floats


@dataclass(frozen=True)
class FlankTrials:
    """A mesh in coarse slices, at some of its torques and with some errors of make."""

    case: ContactCase
    deviations: Deviations

    @cached_property
    def torques(self) -> Floats:
        """The least, the middle and the greatest, as the error is highest at an end of a range."""
        ordered = np.sort(self.case.torques)
        return np.unique(ordered[[0, len(ordered) // 2, -1]])

    @cached_property
    def approach(self) -> float:
        """About how far the teeth yield under the greatest torque, mm."""
        return self.case.elastic.rough_approach(self.torques[-1])

    @cached_property
    def _pressure_torque(self) -> float:
        return self.case.strength.torque if self.case.strength else float(self.torques[-1])

    @cached_property
    def _solved_torques(self) -> Floats:
        return np.unique([*self.torques, self._pressure_torque])

    @cached_property
    def _extremes(self) -> list[tuple[Slices, Floats, Floats]]:
        """For the flanks that tilt the most each way: the slices, the tilts and the profile slopes.

        The tilts have a row for each torque. Their first column is as drawn, and the others have
        the helix error that adds to the tilt, with each profile slope.
        """

        def tilt(flank: FlankTilt) -> float:
            return float(flank.at(self.torques[-1]))

        pair = self.case.elastic.pair
        resolution = HELICAL if pair.overlap_ratio > 0.5 else SPUR
        reach = self.case.elastic.rough_approach(self._solved_torques[-1]) / pair.pinion.module
        slopes, found = self.deviations.profile_slope * np.array([0, 1, -1]), []
        for sign, pick in ((-1, min), (1, max)):
            flank = pick(self.case.flanks, key=tilt)
            errors = sign * self.deviations.tilt * np.array([0, 1, 1])
            tilts = np.add.outer(flank.at(self._solved_torques), errors)
            slices = Slices(self.case.elastic, flank.sense, resolution, float(reach))
            found.append((slices, tilts[..., None, None, None], slopes[:, None, None, None]))
        return found

    def outcome(self, pair: Pair) -> FlankOutcome:
        """Of one pair, or of pairs whose modifications have the shape (pairs, 1, 1, 1, 1, 1)."""
        rows, torques = [], self._solved_torques
        for slices, tilts, slopes in self._extremes:
            gaps: Any = slices.gaps(slices.springs, pair.gears, tilts, slopes).astype(np.float32)
            approach, loads, _ = slices.solve(gaps, slices.elastic.force(torques[:, None, None]))
            on_tips = slices.tip_loads(
                slices.gaps(slices.tips, pair.gears, tilts, slopes), approach
            )
            rows.append(
                [
                    1000 * np.ptp(approach, axis=-1),
                    slices.pressures(loads).max(axis=(-3, -2, -1)),
                    on_tips / loads.max(axis=(-3, -2, -1)),
                    edge_load(face_loads(slices, loads)),
                ]
            )
        figures = np.swapaxes(rows, 0, 1)  # (figures, extremes, ..., torques, errors of make)
        errors, _, tips, edges = figures[..., np.isin(torques, self.torques), :].max(axis=-2)
        pressures = figures[1][..., np.searchsorted(torques, self._pressure_torque), :]
        return FlankOutcome(
            as_drawn=errors[..., 0].max(axis=0),
            as_made=errors[..., 1:].mean(axis=(0, -1)),
            pressure=pressures[..., 0].max(axis=0),
            pressure_as_made=pressures.max(axis=(0, -1)),
            tip_load=tips.max(axis=(0, -1)),
            edge_load=edges.max(axis=(0, -1)),
        )
