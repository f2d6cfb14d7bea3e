"""The keys of [gearbox] that state the output speeds."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

from pydantic import PlainValidator, TypeAdapter

from gearcad.spec import values
from gearcad.spec.table import Table
from gearcad.spec.values import Range, number
from gearengine.errors import InputError
from gearengine.synthesis.gearbox import series as numbers

MOST_SPEEDS = 48
STEPS = (1.005, 10.0)

ROUNDING = 0.013
"""The most by which a preferred number differs from its exact value."""

RANGE_KEYS = (
    *("min_speed", "max_speed", "step", "series"),
    *("rounded", "cutting_speed", "workpiece_diameter"),
)


def _speeds(value: Any) -> int | tuple[float, ...]:
    try:
        if not values.is_list(value):
            return TypeAdapter(Annotated[int, values.whole(1, MOST_SPEEDS)]).validate_python(value)
        listed = sorted(TypeAdapter(list[values.Speed]).validate_python(list(value)))
    except ValueError:
        listed = []
    if not 1 <= len(listed) <= MOST_SPEEDS:
        raise ValueError(
            f"must be a count from 1 to {MOST_SPEEDS}, or a list of that many speeds in rpm, "
            "such as [250, 500]"
        )
    if any(slower == faster for slower, faster in pairwise(listed)):
        raise ValueError("must list each speed once")
    return tuple(listed)


@dataclass(frozen=True)
class Targets:
    """Output speeds in rpm. `kind` is "exact", "rounded" or "listed"; None if there are none."""

    speeds: tuple[float, ...]
    kind: str | None
    step: float = 1.0


class SpeedKeys(Table):
    """The output speeds: a list, or a series with three of its count, ends and step."""

    speeds: Annotated[int | tuple[float, ...], PlainValidator(_speeds)] | None = None
    min_speed: values.Speed | None = None
    max_speed: values.Speed | None = None
    step: Annotated[float, number(*STEPS)] | None = None
    series: Annotated[str, values.one_of(*numbers.SERIES)] | None = None
    rounded: values.Flag = True
    cutting_speed: Range[Annotated[float, number(0.01, 20_000, "m/min")]] | None = None
    workpiece_diameter: Range[values.Length] | None = None

    def targets(self) -> Targets:
        """The speeds that the keys describe. Raises `InputError` if they are too few or clash."""
        stated = [key for key in RANGE_KEYS if self.given(key)]
        if isinstance(self.speeds, tuple):
            if stated:
                raise InputError(f"gearbox.{stated[0]} has no effect beside a list of speeds")
            return Targets(self.speeds, "listed", numbers.mean_step(self.speeds))
        if self.speeds is None and not stated:
            return Targets((), None)
        if self.series and self.step:
            raise InputError("give gearbox.step or gearbox.series, not both")
        if self.given("rounded") and not self.series:
            raise InputError('gearbox.rounded has no effect without a series, such as "R20/2"')
        low, high = self._ends()
        if self.series:
            return self._standard(self.series, low, high)
        if self.speeds == 1:
            if self.step or len({low, high} - {None}) != 1:
                raise InputError(
                    "gearbox.speeds = 1 takes min_speed alone, the speed of the output"
                )
            return Targets((low or high or 0.0,), "exact")
        count, step = self._count(low, high, self.step), self.step
        if step is None:
            assert low is not None and high is not None  # noqa: PT018
            step = (high / low) ** (1 / (count - 1))
            if not STEPS[0] <= step <= STEPS[1]:
                raise InputError(
                    f"gearbox.speeds = {count} from {low:g} to {high:g} rpm makes a step of "
                    f"{step:.5g}; it must be from {STEPS[0]:g} to {STEPS[1]:g}"
                )
        lowest = low or (high or 0.0) / step ** (count - 1)
        return Targets(numbers.geometric_speeds(lowest, step, count), "exact", step)

    def _ends(self) -> tuple[float | None, float | None]:
        if self.cutting_speed is None and self.workpiece_diameter is None:
            if self.min_speed and self.max_speed and self.min_speed > self.max_speed:
                raise InputError(
                    f"gearbox.max_speed = {self.max_speed:g} must not be below min_speed = "
                    f"{self.min_speed:g}"
                )
            return self.min_speed, self.max_speed
        if self.cutting_speed is None or self.workpiece_diameter is None:
            raise InputError("gearbox.cutting_speed and gearbox.workpiece_diameter need each other")
        if self.min_speed or self.max_speed:
            raise InputError(
                "gearbox.cutting_speed and workpiece_diameter set the range of speeds; leave "
                "min_speed and max_speed out"
            )
        return numbers.spindle_range(self.cutting_speed, self.workpiece_diameter)

    def _count(self, low: float | None, high: float | None, step: float | None) -> int:
        """The number of speeds: as stated, or as many as cover the range."""
        assert not isinstance(self.speeds, tuple)
        if sum(value is not None for value in (self.speeds, low, high, step)) < 3:
            raise InputError(
                "[gearbox] needs three of speeds, min_speed, max_speed and step (or series), or "
                "else a list of speeds in rpm"
            )
        if low is None or high is None or step is None:
            return self.speeds or 0
        steps = math.log(high / low) / math.log(step)
        slack = min(2 * ROUNDING / math.log(step), 0.4)
        count = math.ceil(steps - slack) + 1
        between = f"from {low:g} to {high:g} rpm in steps of {step:.4g}"
        if not self.cutting_speed and abs(count - 1 - steps) > slack:
            raise InputError(
                f"gearbox.max_speed = {high:g} is not on the series {between}; the nearest "
                f"speed is {low * step ** round(steps):.5g}"
            )
        if self.speeds not in (None, count):
            raise InputError(f"gearbox.speeds = {self.speeds}, but there are {count} {between}")
        if count > MOST_SPEEDS:
            raise InputError(f"there are {count} speeds {between}; the most is {MOST_SPEEDS}")
        return count

    def _standard(self, series: str, low: float | None, high: float | None) -> Targets:
        spacing = numbers.SERIES[series]
        step = numbers.preferred_number(spacing, rounded=False)
        for key, speed in (("min_speed", self.min_speed), ("max_speed", self.max_speed)):
            nearest = speed and numbers.preferred_number(numbers.nearest_place(speed, series))
            if speed and nearest and abs(speed / nearest - 1) > ROUNDING:
                raise InputError(
                    f'gearbox.{key} = {speed:g} is not a number of series = "{series}"; the '
                    f"nearest is {nearest:g}"
                )
        if low is None:
            count = self._count(low, high, step)
            first = numbers.nearest_place(high or 0.0, series) - spacing * (count - 1)
        else:
            first = numbers.nearest_place(low, series)
            if self.cutting_speed and numbers.preferred_number(first) > low * (1 + ROUNDING):
                first -= numbers.START_SPACING[series]
            count = self._count(numbers.preferred_number(first), high, step)
        speeds = numbers.standard_speeds(series, first, count, rounded=self.rounded)
        return Targets(speeds, "rounded" if self.rounded else "exact", step if count > 1 else 1.0)
