"""The [limits] that several kinds of design share."""

from typing import Annotated

from gearcad.spec.table import Table
from gearcad.spec.values import number
from gearengine.gears.cylindrical.limits import PairBounds


class GearLimits(Table):
    """The limits on a gear that has no mate."""

    tip_thickness: Annotated[float, number(0, 1.5, "modules")] = PairBounds.tip_thickness

    @property
    def bounds(self) -> PairBounds:
        return PairBounds(**self.model_dump(include=set(vars(PairBounds()))))


class MeshLimits(GearLimits):
    """The limits on any two gears in mesh."""

    clearance: Annotated[float, number(0, 1, "modules")] = PairBounds.clearance
    contact_ratio: Annotated[float, number(0, 4)] = PairBounds.contact_ratio
