"""The keys for what a gear has besides plain teeth: flank details, bore, hub and web."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self, TypeAlias

from pydantic import PlainValidator, ValidationError, model_validator

from gearcad.spec import values
from gearcad.spec.spelling import proper
from gearcad.spec.table import Table
from gearcad.spec.values import Flag, PerGear, SharedByPair
from gearengine.elements.body import BodySpec
from gearengine.elements.bores import BORE_SHAPES, shaped_bore, widened
from gearengine.gears.cylindrical.details import Details
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.machine.parts import Keyway

Size: TypeAlias = Annotated[float, values.number(0, 100_000, "mm")]
Detail: TypeAlias = Annotated[float, values.number(0, 50, "mm")]
Relief: TypeAlias = Annotated[float, values.number(0, 2, "mm")]
Correction: TypeAlias = Annotated[float, values.number(-2, 2, "mm")]
Clearance: TypeAlias = Annotated[float, values.number(0, 5, "mm")]
BoreShape: TypeAlias = Annotated[str, values.one_of(*BORE_SHAPES)]
HoleCount: TypeAlias = Annotated[int, values.whole(0, 36)]
CutterTeeth: TypeAlias = Annotated[int, values.whole(6, 500)]


class KeywayTable(Table):
    """A keyway of a stated size, in mm."""

    width: values.Length
    depth: values.Length


def read_keyway(value: Any) -> "bool | str | KeywayTable":
    """The value of `keyway`: a flag, "inch" or a size. Raises `ValueError` for any other."""
    if isinstance(value, Mapping | KeywayTable):
        return KeywayTable.model_validate(value)
    try:
        return proper(value, ["inch"]) or values.read_flag(value)
    except ValueError:
        raise ValueError(
            'must be true (DIN 6885), "inch" (ANSI B17.1), false, or a size such as '
            "{ width = 3, depth = 1.4 }"
        ) from None


KeywayValue: TypeAlias = Annotated[
    bool | Literal["inch"] | KeywayTable, PlainValidator(read_keyway)
]

NEEDS = {
    "tip_relief_length": "tip_relief",
    "keyway": "bore",
    "bore_flat": "bore",
    "bore_clearance": "bore",
    "hub_diameter": "hub_length",
    "hub_length": "hub_diameter",
    "set_screw": "hub_length",
    "web_holes": "web_thickness",
    "groove_width": "herringbone",
    "cutter_teeth": "internal",
    "outer_diameter": "internal",
}
OF_THE_RING = ("internal", "cutter_teeth", "outer_diameter")
NOT_ON_A_RING = ("bore", "hub_diameter", "web_thickness")


class _Features(Table):
    """A size of 0 leaves its feature out."""

    @model_validator(mode="after")
    def _require_what_each_feature_needs(self) -> Self:
        for key, needed in NEEDS.items():
            if getattr(self, key, None) and not getattr(self, needed):
                raise ValueError(f"{key} has no effect without {needed}; give both, or neither")
        return self


class FlankFeatures(_Features):
    """What is done to the flanks and tips."""

    tip_relief: Relief = 0.0
    tip_relief_length: Size = 0.0
    crowning: Relief = 0.0
    helix_correction: Correction = 0.0
    tip_chamfer: Detail = 0.0
    tip_rounding: Detail = 0.0
    tooth_clearance: Clearance = 0.0

    @model_validator(mode="after")
    def _require_one_edge(self) -> Self:
        if self.tip_chamfer and self.tip_rounding:
            raise ValueError("give tip_chamfer or tip_rounding, not both")
        return self

    @property
    def details(self) -> Details:
        keys = Details.__dataclass_fields__.keys() & type(self).model_fields
        return Details(**{key: value for key in keys if (value := getattr(self, key))})


class BoreFeatures(_Features):
    """The bore and the hub."""

    bore: Size = 0.0
    bore_shape: BoreShape = "round"
    bore_flat: Size = 0.0
    keyway: KeywayValue = False
    bore_clearance: Clearance = 0.0
    hub_diameter: Size = 0.0
    hub_length: Size = 0.0
    set_screw: Size = 0.0

    @model_validator(mode="after")
    def _require_the_right_bore(self) -> Self:
        if not self.bore and (self.set_screw or self.bore_shape != "round"):
            key = "set_screw" if self.set_screw else "bore_shape"
            raise ValueError(f"{key} has no effect without a bore; give its diameter in mm")
        if self.keyway and self.bore_shape != "round":
            raise ValueError(f'keyway needs a round bore, not bore_shape = "{self.bore_shape}"')
        if self.bore_flat and self.bore_shape != "d":
            raise ValueError('bore_flat has no effect without bore_shape = "d"')
        return self

    @property
    def body(self) -> BodySpec:
        keys = BodySpec.__dataclass_fields__.keys() & type(self).model_fields
        sizes = {key: value for key in keys if (value := getattr(self, key))}
        if self.bore:
            stated = self.keyway
            keyway = Keyway(stated.width, stated.depth) if isinstance(stated, Table) else stated
            bore = shaped_bore(self.bore, self.bore_shape, self.bore_flat, keyway=keyway)
            sizes["bore"] = widened(bore, self.bore_clearance)
        return BodySpec(**sizes)


class PinionFeatures(BoreFeatures, FlankFeatures):
    """All features of an external gear of one hand."""

    web_thickness: Size = 0.0
    web_holes: HoleCount = 0


class Features(PinionFeatures):
    """All features of a gear, with those of herringbone and internal teeth."""

    herringbone: Flag = False
    groove_width: Size = 0.0
    internal: Flag = False
    cutter_teeth: CutterTeeth | None = None
    outer_diameter: Size = 0.0

    @model_validator(mode="after")
    def _refuse_a_body_on_a_ring(self) -> Self:
        for key in NOT_ON_A_RING if self.internal else ():
            if getattr(self, key):
                raise ValueError(f"an internal gear has no {key}; its outside is outer_diameter")
        return self


class PairBodies(Table):
    """The keys of `BoreFeatures` for two gears, which have these `names`."""

    names: ClassVar[tuple[str, str]] = PAIR_NAMES

    bore: PerGear[Size] = (0.0, 0.0)
    bore_shape: PerGear[BoreShape] = ("round", "round")
    bore_flat: PerGear[Size] = (0.0, 0.0)
    keyway: PerGear[KeywayValue] = (False, False)
    bore_clearance: PerGear[Clearance] = (0.0, 0.0)
    hub_diameter: PerGear[Size] = (0.0, 0.0)
    hub_length: PerGear[Size] = (0.0, 0.0)
    set_screw: PerGear[Size] = (0.0, 0.0)

    @model_validator(mode="after")
    def _require_sound_features(self) -> Self:
        for index, name in enumerate(self.names):
            try:
                self.features(index)
            except ValidationError as error:
                reason = error.errors()[0]["ctx"]["error"]
                raise ValueError(f"{name}: {reason}") from None
        return self

    @property
    def bodies(self) -> tuple[BodySpec, BodySpec]:
        return self.features(0).body, self.features(1).body

    def features(self, index: int) -> BoreFeatures:
        """The bore and the hub of the first gear (0) or the second (1)."""
        keys = filter(self.given, BoreFeatures.model_fields)
        return BoreFeatures(**{key: getattr(self, key)[index] for key in keys})


class PairFeatures(PairBodies):
    """The same keys for two gears. Only the wheel can be internal, so its keys take one value."""

    tip_relief: PerGear[Relief] = (0.0, 0.0)
    tip_relief_length: PerGear[Size] = (0.0, 0.0)
    crowning: PerGear[Relief] = (0.0, 0.0)
    helix_correction: PerGear[Correction] = (0.0, 0.0)
    tip_chamfer: PerGear[Detail] = (0.0, 0.0)
    tip_rounding: PerGear[Detail] = (0.0, 0.0)
    tooth_clearance: PerGear[Clearance] = (0.0, 0.0)
    web_thickness: PerGear[Size] = (0.0, 0.0)
    web_holes: PerGear[HoleCount] = (0, 0)
    herringbone: SharedByPair[Flag] = False
    groove_width: PerGear[Size] = (0.0, 0.0)
    internal: PerGear[Flag] = (False, False)
    cutter_teeth: CutterTeeth | None = None
    outer_diameter: Size = 0.0

    @model_validator(mode="after")
    def _require_the_ring_second(self) -> Self:
        if self.internal == (True, False):
            raise ValueError("internal = [true, false]: the internal gear must come second")
        return self

    @property
    def has_ring(self) -> bool:
        return self.internal[1]

    def features(self, index: int) -> Features:
        """The features of the pinion (0) or the wheel (1)."""
        stated = {key: getattr(self, key) for key in Features.model_fields if self.given(key)}
        if index == 0:
            stated = {key: value for key, value in stated.items() if key not in OF_THE_RING}
        return Features(**{k: v[index] if isinstance(v, tuple) else v for k, v in stated.items()})


def require_helix_for_herringbone(herringbone: bool, has_helix: bool) -> None:
    """Raise `ValueError` for a herringbone with no helix angle."""
    if herringbone and not has_helix:
        raise ValueError("herringbone = true needs a helix_angle; 20 to 35 degrees is usual")
