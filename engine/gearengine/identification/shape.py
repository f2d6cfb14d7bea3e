"""What a gear's exact shape tells, before any standard value is assumed."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gearengine.arrays import Array
from gearengine.identification.standards import student_t

ROUGH_BASE = 0.012
"""Share by which the base circle of flanks that only imitate involutes may miss the nominal one."""


@dataclass(frozen=True)
class ToothShape:
    """What can be measured on teeth with no assumption. Lengths in mm.

    `twist` is in radians per mm. At `flank_radius`, halfway up, a flank stands `half_angle` radians
    from its tooth's center. `base_uncertainty` is a share of the base radius, and `scatter` the
    flanks' distance from involutes. They are `exact` if that is no more than a CAD model's.
    """

    count: int
    face_width: float
    twist: float
    base_radius: float
    tip_radius: float
    root_radius: float
    flank_radius: float
    half_angle: float
    base_uncertainty: float
    scatter: float
    exact: bool

    @property
    def base_helix(self) -> float:
        """The helix angle on the base cylinder, radians."""
        return math.atan(self.twist * self.base_radius)

    @property
    def base_module(self) -> float:
        """The normal base pitch over pi: the module times the cosine of the pressure angle."""
        return 2 * self.base_radius * math.cos(self.base_helix) / self.count

    @property
    def tip_uncertainty(self) -> float:
        """How far the tips' height may be off, in modules."""
        return 3e-4 + min(self.scatter / self.base_module, 2e-3)

    @property
    def thickness_uncertainty(self) -> float:
        """How far the tooth thickness may be off, in modules."""
        return 3e-4 + self.scatter / self.base_module

    def scaled(self, factor: float) -> "ToothShape":
        """The shape with all its lengths times a factor."""
        return replace(
            self,
            face_width=self.face_width * factor,
            twist=self.twist / factor,
            base_radius=self.base_radius * factor,
            tip_radius=self.tip_radius * factor,
            root_radius=self.root_radius * factor,
            flank_radius=self.flank_radius * factor,
            scatter=self.scatter * factor,
        )

    def cos_helix(self, module: Array, transverse: Array) -> Array:
        """Cosine of the helix angle with a normal or a transverse module; NaN if there is none."""
        slope = (self.twist * self.count * module / 2) ** 2
        return np.sqrt(np.where(transverse, 1 / (1 + slope), 1 - slope))

    def base_density(self, miss: Array) -> Array:
        """Probability density of measuring a base radius that is off by a share."""
        near = student_t(miss, self.base_uncertainty)
        return near if self.exact else 0.8 * near + 0.2 * student_t(miss, ROUGH_BASE)
