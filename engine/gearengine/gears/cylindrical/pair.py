"""Two gears in mesh on parallel axes (ISO 21771)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearengine.arrays import Array, Two
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.involute import inverse_involute, involute


def reference_center_distance(pinion: Gear, wheel: Gear) -> Array:
    """The center distance of the unshifted gears."""
    return (pinion.reference_diameter + wheel.reference_diameter) / 2


def center_distance_for(pinion: Gear, wheel: Gear, shift_sum: Array) -> Array:
    """The center distance at which shifts mesh without play; NaN if there is none."""
    gain = 2 * np.tan(pinion.alpha_n) * shift_sum / (pinion.teeth + wheel.teeth)
    alpha_wt = inverse_involute(involute(pinion.alpha_t) + gain)
    distance = (pinion.base_diameter + wheel.base_diameter) / (2 * np.cos(alpha_wt))
    # Shifts that cancel give the round figure itself, free of round-off.
    return np.where(np.equal(shift_sum, 0), reference_center_distance(pinion, wheel), distance)[()]


def shift_sum_for(pinion: Gear, wheel: Gear, center_distance: Array) -> Array:
    """The sum of shifts that meshes without play; NaN if the base circles overlap."""
    gain = involute(_alpha_wt(pinion, wheel, center_distance)) - involute(pinion.alpha_t)
    shift_sum = gain * (pinion.teeth + wheel.teeth) / (2 * np.tan(pinion.alpha_n))
    unshifted = np.equal(center_distance, reference_center_distance(pinion, wheel))
    return np.where(unshifted, 0.0, shift_sum)[()]


def _alpha_wt(pinion: Gear, wheel: Gear, center_distance: Array) -> Array:
    cosine = (pinion.base_diameter + wheel.base_diameter) / (2 * center_distance)
    return np.arccos(np.where(cosine < 1, cosine, np.nan))


@dataclass(frozen=True)
class Pair:
    """A pinion driving a wheel. Either may be the larger; two-valued results are in this order.

    An internal gear is the wheel, and then the center distance is negative.
    """

    pinion: Gear
    wheel: Gear
    center_distance: Array

    @property
    def gears(self) -> tuple[Gear, Gear]:
        return self.pinion, self.wheel

    @cached_property
    def ratio(self) -> Array:
        """Wheel teeth over pinion teeth (u)."""
        return self.wheel.teeth / self.pinion.teeth

    @cached_property
    def face_width(self) -> Array:
        """The toothed width that both gears share; of a herringbone, both halves."""
        groove = max(self.pinion.groove_width, self.wheel.groove_width)
        return np.minimum(self.pinion.face_width, self.wheel.face_width) - groove

    @cached_property
    def alpha_wt(self) -> Array:
        """Transverse working pressure angle, radians."""
        return _alpha_wt(self.pinion, self.wheel, self.center_distance)

    @cached_property
    def working_pressure_angle(self) -> Array:
        """Transverse working pressure angle, degrees."""
        return np.degrees(self.alpha_wt)

    @cached_property
    def working_diameters(self) -> Two:
        first = 2 * self.center_distance / (1 + self.ratio)
        return first, first * self.ratio

    @cached_property
    def line_of_action(self) -> Array:
        """Length of the base circles' common tangent."""
        return self.center_distance * np.sin(self.alpha_wt)

    @cached_property
    def active_root_rolls(self) -> Two:
        """Roll length on each gear down to which the mate's tip reaches."""
        return self.line_of_action - self.wheel.tip_roll, self.line_of_action - self.pinion.tip_roll

    @cached_property
    def path_of_contact(self) -> Array:
        """Length of the path of contact. Undercut shortens it: see `contact.working_contact`."""
        return self.pinion.tip_roll + self.wheel.tip_roll - self.line_of_action

    @cached_property
    def contact_ratio(self) -> Array:
        """Transverse contact ratio: path of contact over base pitch."""
        return self.path_of_contact / self.pinion.base_pitch

    @cached_property
    def overlap_ratio(self) -> Array:
        """Overlap ratio of one helix: face width over axial pitch."""
        width = self.face_width / self.pinion.helix_count
        return width * np.abs(np.sin(self.pinion.beta)) / (np.pi * self.pinion.module)

    @cached_property
    def backlash(self) -> Array:
        """Play along the reference cylinder, in the normal section, of unmodified flanks, mm.

        A feeler gauge between the flanks reads this times the cosine of the pressure angle.
        """
        needed = shift_sum_for(self.pinion, self.wheel, self.center_distance)
        spare = needed - self.pinion.shift - self.wheel.shift
        thinning = self.pinion.thickness_allowance + self.wheel.thickness_allowance
        return 2 * self.pinion.module * np.tan(self.pinion.alpha_n) * spare - thinning

    @cached_property
    def tip_clearance(self) -> Two:
        """The gap from each gear's tip circle to the mate's root circle as cut, mm."""
        return (
            self.center_distance - (self.pinion.tip_diameter + self.wheel.root_diameter) / 2,
            self.center_distance - (self.wheel.tip_diameter + self.pinion.root_diameter) / 2,
        )

    @cached_property
    def specific_sliding(self) -> Two:
        """Specific sliding at each gear's root, where it is negative and largest."""
        return self.sliding_at(self.active_root_rolls)

    def sliding_at(self, rolls: Two) -> Two:
        """Specific sliding of each gear's flank at a roll length on that gear."""
        first, second = rolls
        with np.errstate(divide="ignore"):
            return (
                1 - np.divide(self.line_of_action - first, self.ratio * first),
                1 - np.divide(self.ratio * (self.line_of_action - second), second),
            )
