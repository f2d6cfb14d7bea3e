"""A gearbox as tooth counts: what the search finds, and what sizing and layout start from."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stage:
    """The pairs between two neighboring shafts, each as (driver, driven) teeth.

    `module` and `center_distance`, in mm, are set only where the user fixed them.
    """

    pairs: tuple[tuple[int, int], ...]
    module: float | None = None
    center_distance: float | None = None

    @property
    def tooth_sum(self) -> int:
        """The teeth of one pair; of the largest, where profile shift makes up a difference."""
        return max(map(sum, self.pairs))


@dataclass(frozen=True)
class SharedGear:
    """One gear serving two stages: driven in `pair` of `stage`, driver in `next_pair` of the next.

    All three are indices from 0.
    """

    stage: int
    pair: int
    next_pair: int


@dataclass(frozen=True)
class Train:
    """Stages from the input shaft on. `input_speed` is that shaft's rpm, after any belt.

    The `shared` gears are all on one shaft.
    """

    input_speed: float
    stages: tuple[Stage, ...]
    shared: tuple[SharedGear, ...] = ()

    @property
    def tooth_sum(self) -> int:
        return sum(stage.tooth_sum for stage in self.stages)
