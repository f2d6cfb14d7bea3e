"""The [optimize] table of a pair."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import PlainValidator, model_validator

from gearcad.spec import values
from gearcad.spec.features import Correction, Relief
from gearcad.spec.table import Table
from gearcad.spec.values import Range, number, whole
from gearengine.synthesis.pair.flank_space import QUIET_RANGES
from gearengine.synthesis.pair.quiet import QUIET

PROFILE = ("addendum", "shift", "pressure_angle", "helix_angle")
LAYOUT = ("teeth", "module", "diametral_pitch", "helix_angle", "face_width", "shift")


@dataclass(frozen=True)
class GoalRules:
    """A goal's default method, the keys that it reads, and what it may vary."""

    method: str
    keys: tuple[str, ...]
    vary: tuple[str, ...]

    @property
    def finds_teeth(self) -> bool:
        return "teeth" in self.vary


GOALS = {
    "contact-ratio": GoalRules("gpso", ("method", "target"), PROFILE),
    "balanced-sliding": GoalRules("gpso", ("method",), PROFILE),
    "balanced-bending": GoalRules("gpso", ("method",), PROFILE),
    "load-factor": GoalRules(
        "genetic",
        ("method",),
        (
            *LAYOUT,
            *("ratio", "web_ratio", "rim_to_module"),
            *("unit_load", "tolerance_class", "application_factor"),
        ),
    ),
    "size": GoalRules(
        "enumeration",
        ("ratio", "ratio_tolerance", "coprime", "designs", "pick"),
        (*LAYOUT, "width_to_diameter"),
    ),
    QUIET: GoalRules("evolution", (), tuple(QUIET_RANGES)),
}


def _target(value: Any) -> float | tuple[float, float] | str:
    if isinstance(value, str) and value == "max":
        return value
    ends = tuple(value) if values.is_list(value) else (value, value)
    numbers = all(isinstance(end, int | float) and not isinstance(end, bool) for end in ends)
    if len(ends) != 2 or not numbers or not 0.5 <= ends[0] <= ends[1] <= 4:
        raise ValueError(
            'must be a contact ratio from 0.5 to 4, a range of them such as [1.95, 2.0], or "max"'
        )
    return (float(ends[0]), float(ends[1])) if values.is_list(value) else float(value)


Ratio = Annotated[float, number(0.05, 20)]


class VaryTable(Table):
    """[optimize.vary]: the range of each quantity that may vary."""

    teeth: Range[values.Teeth] | None = None
    ratio: Range[Ratio] | None = None
    module: Range[values.Module] | None = None
    diametral_pitch: Range[values.DiametralPitch] | None = None
    face_width: Range[values.FaceWidth] | None = None
    width_to_diameter: Range[Annotated[float, number(0.02, 3)]] | None = None
    pressure_angle: Range[values.PressureAngle] | None = None
    helix_angle: Range[values.HelixAngle] | None = None
    shift: Range[values.Shift] | None = None
    addendum: Range[values.ToothHeight] | None = None
    web_ratio: Range[Annotated[float, number(0.2, 1.2)]] | None = None
    rim_to_module: Range[Annotated[float, number(1, 50, "modules")]] | None = None
    unit_load: Range[Annotated[float, number(1, 5000, "N/mm")]] | None = None
    tolerance_class: Range[Annotated[int, whole(1, 11)]] | None = None
    application_factor: Range[Annotated[float, number(1, 5)]] | None = None
    tip_relief: Range[Relief] | None = None
    tip_relief_length: Range[Annotated[float, number(0.001, 1000, "mm")]] | None = None
    crowning: Range[Relief] | None = None
    helix_correction: Range[Correction] | None = None

    @model_validator(mode="after")
    def _require_one_size(self) -> Self:
        return self.refuse_both("module", "diametral_pitch")

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        return {key: ends for key, ends in self if ends is not None}


class OptimizeTable(Table):
    """A pair's [optimize]."""

    goal: Annotated[str, values.one_of(*GOALS)]
    method: Annotated[str, values.one_of("gpso", "genetic", "slsqp")] | None = None
    seed: Annotated[int, whole(0, 2**32 - 1)] = 1
    vary: VaryTable = VaryTable()
    target: Annotated[float | tuple[float, float] | Literal["max"], PlainValidator(_target)] = 2.0
    ratio: Ratio | None = None
    ratio_tolerance: Annotated[float, number(0, 50, "percent")] = 3.0
    coprime: values.Flag = False
    designs: Annotated[int, whole(5, 100_000)] = 20
    pick: Annotated[int, whole(1, 100_000)] = 1

    @property
    def rules(self) -> GoalRules:
        return GOALS[self.goal]

    @model_validator(mode="after")
    def _refuse_idle_keys(self) -> Self:
        allowed = ("goal", "seed", "vary", *self.rules.keys)
        for key in type(self).model_fields:
            if self.given(key) and key not in allowed:
                raise ValueError(
                    f'{key} has no effect on goal = "{self.goal}", which takes: '
                    + ", ".join(allowed[1:])
                )
        for key in self.vary.ranges:
            if key not in self.rules.vary:
                raise ValueError(
                    f'vary.{key} has no effect on goal = "{self.goal}", which can vary: '
                    + ", ".join(self.rules.vary)
                )
        return self
