"""The [shafts] table, and the arrangement of a gearbox's shafts."""

from typing import Annotated, Any, TypeAlias

from pydantic import PlainValidator

from gearcad.spec import values
from gearcad.spec.spelling import proper
from gearcad.spec.table import Table
from gearcad.spec.values import NumberRule, is_list, number
from gearengine.shafts.rules import ShaftRules, steels

LOAD_KEYS = ("safety", "deflection", "slope", "bearing_life")
"""They bound what a load does."""

DIRECTION = NumberRule(-360, 360, "degrees")


class ShaftsTable(Table):
    material: Annotated[str, values.one_of(*steels())] = ShaftRules.material
    safety: Annotated[float, number(1, 20)] = ShaftRules.safety
    deflection: Annotated[float, number(0.0005, 1, "modules")] = ShaftRules.deflection
    slope: Annotated[float, number(0.01, 20, "mrad")] = ShaftRules.slope
    bearing_life: Annotated[float, number(1, 1e6, "hours")] = ShaftRules.bearing_life
    webs: values.Flag | None = None

    def rules(self, application_factor: float, *, webs: bool) -> ShaftRules:
        """`webs` is the default of the design's kind."""
        stated = self.model_dump(exclude_none=True)
        return ShaftRules(**{"webs": webs, "application_factor": application_factor} | stated)

    def refuse_without_load(self) -> None:
        """Raises `ValueError`, as a validator of the whole file does."""
        for key in LOAD_KEYS:
            if self.given(key):
                raise ValueError(f"shafts.{key} has no effect without a load; give a [load] table")


class GearboxShafts(ShaftsTable):
    middle_bearings: values.Flag = ShaftRules.middle_bearings


def _arrangement(value: Any) -> str | tuple[float, ...]:
    if is_list(value) and value:
        return tuple(float(DIRECTION(angle)) for angle in value)
    if word := proper(value, ("plane", "folded")):
        return word
    raise ValueError(
        'must be "plane", "folded", or a list with the direction of each stage in degrees, as in '
        "[0, 90, 45]"
    )


Arrangement: TypeAlias = Annotated[Any, PlainValidator(_arrangement)]
