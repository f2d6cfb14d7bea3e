"""The [gearbox] table, and the [load], [limits] and [optimize] that go with it."""

import re
from typing import Annotated, Any, Literal, Self, TypeAlias, TypeVar

from pydantic import BeforeValidator, PlainValidator, TypeAdapter, model_validator

from gearcad.spec import values
from gearcad.spec.features import Relief
from gearcad.spec.gearbox_speeds import SpeedKeys
from gearcad.spec.limits import MeshLimits
from gearcad.spec.load import LoadTable
from gearcad.spec.shafts import Arrangement
from gearcad.spec.table import Table
from gearcad.spec.tooth_size import size_key
from gearcad.spec.values import Range, is_list, number, whole
from gearengine.synthesis.gearbox.diagrams import MOST_PAIRS, MOST_STAGES
from gearengine.synthesis.gearbox.helices import opposed_hands
from gearengine.synthesis.gearbox.search.problem import SHAFT_ROOM, StageRules
from gearengine.synthesis.gearbox.search.shortlist import Ranking
from gearengine.synthesis.gearbox.selection import SearchOptions

T = TypeVar("T")

Pairs: TypeAlias = tuple[tuple[int, int], ...]
Structure: TypeAlias = tuple[tuple[int, int | None], ...]
"""Per stage, its pairs and, if stated, its gap."""

GROUP = re.compile(r"([1-4])(?:\s*\(\s*(\d{1,2})\s*\))?")
SEPARATOR = r"(?:\s*[x*.,\u00b7\u00d7]\s*|\s+|(?<=\)))"
_one_per_stage = values.listing(
    1, MOST_STAGES, f"must be one value, or one for each of up to {MOST_STAGES} stages"
)


def _per_stage(value: Any) -> Any:
    return _one_per_stage(value) if is_list(value) else [value]


def _range_per_stage(value: Any) -> Any:
    return _one_per_stage(value) if is_list(value) and any(map(is_list, value)) else [value]


def _stages(value: Any) -> tuple[Pairs | None, ...]:
    pairs = TypeAdapter(tuple[tuple[values.Teeth, values.Teeth], ...])
    try:
        stages = [None if stage == "auto" else pairs.validate_python(stage) for stage in value]
    except (TypeError, ValueError):
        stages = []
    sizes = [len(stage) for stage in stages if stage is not None]
    if not 1 <= len(stages) <= MOST_STAGES or not all(1 <= size <= MOST_PAIRS for size in sizes):
        raise ValueError(
            f'must list 1 to {MOST_STAGES} stages, each "auto" or 1 to {MOST_PAIRS} pairs of 3 to '
            '2000 teeth, as in [[[27, 37], [25, 39]], "auto"]'
        )
    if any(stage and len({a / b for a, b in stage}) < len(stage) for stage in stages):
        raise ValueError("must not have two pairs of the same ratio in one stage")
    return tuple(stages)


def _structure(value: Any) -> Structure:
    text = " ".join(map(str, value)) if is_list(value) else value
    pattern = f"{GROUP.pattern}(?:{SEPARATOR}{GROUP.pattern}){{0,{MOST_STAGES - 1}}}"
    if not isinstance(text, str) or not re.fullmatch(pattern, text.strip()):
        raise ValueError(
            f"must give the pairs (1 to {MOST_PAIRS}) of up to {MOST_STAGES} stages, as "
            '"3 x 3 x 2", or with the steps between their ratios, as "3(1) x 3(3) x 2(9)"'
        )
    return tuple(
        (int(size), int(gap) if gap and size != "1" else None) for size, gap in GROUP.findall(text)
    )


def _as_range(value: Any) -> Any:
    return value if is_list(value) else (value, value)


PerStage: TypeAlias = Annotated[tuple[T, ...], BeforeValidator(_per_stage)]
RangePerStage: TypeAlias = Annotated[tuple[Range[T], ...], BeforeValidator(_range_per_stage)]
Auto: TypeAlias = float | Literal["auto"]
Ratio: TypeAlias = Annotated[float, number(0.02, 50)]


class GearboxTable(SpeedKeys):
    """[gearbox]: the speeds, the stages, and the sizes that are fixed."""

    input_speed: values.Speed
    shafts: Annotated[int, whole(2, MOST_STAGES + 1)] | None = None
    structure: Annotated[Structure, PlainValidator(_structure)] | None = None
    stages: Annotated[tuple[Pairs | None, ...], PlainValidator(_stages)] | None = None
    belt: Annotated[Range[Ratio], BeforeValidator(_as_range)] | None = None
    pulley_diameter: Annotated[float, number(1, 10_000, "mm")] | None = None
    composite: Annotated[str, values.one_of("single", "double")] | None = None
    module: PerStage[Annotated[Auto, number(0.05, 100, "mm", words=["auto"])]] = ("auto",)
    diametral_pitch: PerStage[Annotated[Auto, number(0.254, 508, "per inch", words=["auto"])]] = (
        "auto",
    )
    circular_pitch: PerStage[values.CircularPitch] | None = None
    transverse_module: PerStage[values.Module] | None = None
    center_distance: PerStage[Annotated[Auto, number(1, 10_000, "mm", words=["auto"])]] = ("auto",)
    face_width: PerStage[Annotated[Auto, number(0.05, 5000, "mm", words=["auto"])]] = ("auto",)
    pressure_angle: values.PressureAngle = 20.0
    helix_angle: PerStage[values.HelixAngle] = (0.0,)
    backlash: values.Backlash | None = None
    crowning: Relief = 0.0
    arrangement: Arrangement = "plane"
    compact_triples: values.Flag = False

    @model_validator(mode="after")
    def _require_one_size(self) -> Self:
        size_key(self)
        return self

    @model_validator(mode="after")
    def _require_a_belt(self) -> Self:
        if self.pulley_diameter and not self.belt:
            raise ValueError("pulley_diameter needs belt, the input shaft's speed over the motor's")
        return self

    @property
    def size_key(self) -> str:
        """The key that gives the size of the teeth."""
        return size_key(self) or "module"

    @property
    def is_given(self) -> bool:
        """Whether the teeth of every stage are stated."""
        return self.stages is not None and None not in self.stages

    def helix_angles(self, count: int) -> tuple[float, ...]:
        """The angle of each stage's driver. One value is the first's; the hands then alternate."""
        angles = self.helix_angle
        return angles if len(angles) > 1 else opposed_hands(angles[0], count)


class GearboxLoad(LoadTable):
    """[load] of a gearbox. The full power flows from the output's `base_speed` up."""

    speed: values.Speed | None = None
    base_speed: values.Speed | None = None


class GearboxLimits(MeshLimits):
    """[limits] of a gearbox: those on every mesh, and those of the search for tooth counts."""

    speed_error: Annotated[float, number(0, 30, "percent")] | None = None
    teeth: RangePerStage[Annotated[int, whole(6, 400)]] = (StageRules.teeth,)
    ratio: RangePerStage[Ratio] = (StageRules.ratio,)
    cluster_tooth_difference: PerStage[Annotated[int, whole(0, 50)]] = (
        StageRules.cluster_difference,
    )
    buildable: values.Flag = True
    shaft_room: Annotated[float, number(1, 200, "modules")] = SHAFT_ROOM


class GearboxOptimize(Table):
    """[optimize] of a gearbox: what the search seeks, how, and for how long."""

    goal: Annotated[str, values.one_of("tooth-sum", "speed-error", "mass", "quiet")] = "tooth-sum"
    method: Annotated[str, values.one_of("exact", "pattern")] = "exact"
    seed: Annotated[int, whole(0, 2**32 - 1)] = 1
    alternatives: Annotated[int, whole(1, 1000)] | None = None
    pareto: values.Flag = False
    time_limit: Annotated[float, number(0.001, 1e6, "s")] = SearchOptions.time_limit

    @model_validator(mode="after")
    def _refuse_idle_keys(self) -> Self:
        if self.given("seed") and self.method == "exact" and self.goal != "quiet":
            raise ValueError('seed has no effect on the exact search; it is for method = "pattern"')
        if self.pareto and self.method == "pattern":
            raise ValueError('pareto = true needs method = "exact"')
        return self

    @property
    def options(self) -> SearchOptions:
        """The table as the search takes it. "mass" and "quiet" start from the fewest teeth."""
        return SearchOptions(
            ranking=Ranking.SPEED_ERROR if self.goal == "speed-error" else Ranking.TOOTH_SUM,
            count=1 if self.goal == "mass" else self.alternatives or 1,
            front=self.pareto,
            time_limit=self.time_limit,
            pattern_seed=self.seed if self.method == "pattern" else None,
        )
