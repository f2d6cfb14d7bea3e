"""The [shafts] table, and the arrangement of a gearbox's shafts."""

from dataclasses import replace
from typing import Annotated, Any, Self, TypeAlias, get_args

from pydantic import BeforeValidator, PlainValidator, model_validator

from gearcad.spec import values
from gearcad.spec.spelling import proper
from gearcad.spec.table import Table
from gearcad.spec.values import NumberRule, is_list, number
from gearengine.design.shafts import BearingType
from gearengine.elements.shafts.loads import EndLoad
from gearengine.elements.shafts.rules import ShaftRules
from gearengine.elements.shafts.steels import steels
from gearengine.errors import InputError

LOAD_KEYS = ("safety", "deflection", "slope", "bearing_life", "loads")
"""They bound what a load does, or add to it."""

MOST_END_LOADS = 8

BODY_KEYS = (
    *("bore_shape", "bore_flat", "bore_clearance", "set_screw"),
    *("hub_diameter", "hub_length", "web_thickness", "web_holes"),
)
"""Those of a pair's table that the shafts decide."""

DIRECTION = NumberRule(-360, 360, "degrees")

Force: TypeAlias = Annotated[float, number(0, 1e7, "N")]
_end_loads = values.listing(
    1,
    MOST_END_LOADS,
    f'must list 1 to {MOST_END_LOADS} loads, as [{{ at = "output", radial = 1000 }}]',
)


class EndLoadTable(Table):
    """One of `shafts.loads`."""

    at: Annotated[str, values.one_of("input", "output")]
    radial: Force = 0.0
    axial: Force = 0.0
    direction: Annotated[float, PlainValidator(DIRECTION)] | None = None
    distance: Annotated[float, number(0, 10_000, "mm")] | None = None

    @model_validator(mode="after")
    def _refuse_idle_keys(self) -> Self:
        if not (self.given("radial") or self.given("axial")):
            raise ValueError("give radial or axial, in N")
        for key in ("direction", "distance"):
            if self.given(key) and not self.given("radial"):
                raise ValueError(f"{key} belongs to a radial load; give radial, or remove it")
        return self


class ShaftsTable(Table):
    """A pair's [shafts]."""

    material: Annotated[str, values.one_of(*steels())] = ShaftRules.material
    safety: Annotated[float, number(1, 20)] = ShaftRules.safety
    deflection: Annotated[float, number(0.0005, 1, "modules")] = ShaftRules.deflection
    slope: Annotated[float, number(0.01, 20, "mrad")] = ShaftRules.slope
    bearing_life: Annotated[float, number(1, 1e6, "hours")] = ShaftRules.bearing_life
    loads: Annotated[tuple[EndLoadTable, ...], BeforeValidator(_end_loads)] | None = None
    bearings: Annotated[str, values.one_of("auto", *get_args(BearingType))] = "auto"
    webs: values.Flag | None = None

    def rules(self, *, webs: bool) -> ShaftRules:
        """The table as the engine takes it. `webs` is the default of the design's kind."""
        loads = tuple(EndLoad(**dict(load)) for load in self.loads or ())
        stated = self.model_dump(exclude_none=True, exclude={"loads"})
        return replace(ShaftRules(webs=webs, loads=loads), **stated)

    def refuse_without_load(self) -> None:
        """Raise `InputError` for a key that needs a [load]; for designs that have none."""
        for key in LOAD_KEYS:
            if self.given(key):
                raise InputError(f"shafts.{key} has no effect without a load; give a [load] table")

    def require_plain_bodies(self, pair: Table, kind: str = "pair") -> None:
        """Raise `InputError` if the table of that kind states a body that the shafts decide."""
        if any(getattr(pair, "internal", ())):
            raise InputError("[shafts] is for external pairs; remove it or pair.internal")
        if self.given("webs") and "web_thickness" not in type(pair).model_fields:
            raise InputError(f"shafts.webs has no effect, since a {kind} wheel has no web")
        own_keys = pair.given("keyway") and dict(pair)["keyway"] != (True, True)
        unkeyed = ["keyway, unless true,"] if own_keys else []
        for key in (*filter(pair.given, BODY_KEYS), *unkeyed):
            raise InputError(
                f"{kind}.{key} cannot be set with [shafts], which gives each gear a keyed hub to "
                "suit its shaft; remove one of them"
            )


class GearboxShafts(ShaftsTable):
    """A gearbox's [shafts]."""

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
