"""The [strength], [reliability] and [torsion] tables of a gearbox."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import BeforeValidator, model_validator

from gearcad.spec.table import Table
from gearcad.spec.values import Range, listing, number, one_of, one_or_two, whole
from gearengine.rating.reliability import Scatter
from gearengine.synthesis.gearbox.box.strength import PROPORTIONS

MOST_POWERS = 50
_powers = listing(1, MOST_POWERS, f"must list 1 to {MOST_POWERS} powers in kW, as [2, 4, 8]")

Stress: TypeAlias = Annotated[float, number(1, 5000, "MPa")]
Power: TypeAlias = Annotated[float, number(1e-6, 1e6, "kW")]
Variation: TypeAlias = Annotated[float, number(0, 0.5)]
Inertia: TypeAlias = Annotated[float, number(1e-9, 1e4, "kg·m²")]
Stiffness: TypeAlias = Annotated[
    float | Literal["contact"], number(0.01, 100, "N/(mm·µm)", words=["contact"])
]
End: TypeAlias = Annotated[str, one_of("held", "free")]


class StrengthTable(Table):
    """A gearbox's [strength]."""

    model: Annotated[str, one_of("iso-6336", "thesis")] = "iso-6336"
    bending_strength: Stress | None = None
    wear_strength: Stress | None = None
    proportions: Range[Annotated[float, number(1, 40, "modules")]] = PROPORTIONS
    power_curve: Annotated[tuple[Power, ...], BeforeValidator(_powers)] | None = None

    @model_validator(mode="after")
    def _refuse_idle_keys(self) -> Self:
        for key in ("bending_strength", "wear_strength"):
            if self.given(key) and self.model != "thesis":
                raise ValueError(
                    f'{key} is for model = "thesis"; ISO 6336 takes it from rating.material'
                )
        return self


class ScatterTable(Table):
    """[reliability.scatter]: coefficients of variation."""

    power: Variation = Scatter.power
    speed: Variation = Scatter.speed
    face_width: Variation = Scatter.face_width
    module: Variation = Scatter.module
    bending_strength: Variation = Scatter.bending_strength
    wear_strength: Variation = Scatter.wear_strength
    density: Variation = Scatter.density


class ReliabilityTable(Table):
    """A gearbox's [reliability]."""

    target: Annotated[float, number(0.5, 1)]
    scatter: ScatterTable = ScatterTable()
    samples: Annotated[int, whole(100, 1_000_000)] = 20_000
    seed: Annotated[int, whole(0, 2**32 - 1)] = 1

    @model_validator(mode="after")
    def _refuse_certainty(self) -> Self:
        if self.target == 1:
            raise ValueError("target = 1 is certainty, which scatter rules out; try 0.999")
        return self


class TorsionTable(Table):
    """A gearbox's [torsion]."""

    margin: Annotated[float, number(0, 100_000, "percent")] | None = None
    ends: Annotated[tuple[End, End], BeforeValidator(one_or_two("input, output"))] | None = None
    motor_inertia: Inertia | None = None
    spindle_inertia: Inertia | None = None
    mesh_stiffness: Stiffness | None = None

    @model_validator(mode="after")
    def _refuse_idle_keys(self) -> Self:
        for key, held in zip(("motor_inertia", "spindle_inertia"), self.held, strict=True):
            if held and self.given(key):
                raise ValueError(f'{key} has no effect on an end that is held; make it "free"')
        return self

    @property
    def held(self) -> tuple[bool, bool]:
        """Whether input and output are held. Unless stated, an end is free if it has an inertia."""
        if self.ends:
            return self.ends[0] == "held", self.ends[1] == "held"
        return self.motor_inertia is None, self.spindle_inertia is None
