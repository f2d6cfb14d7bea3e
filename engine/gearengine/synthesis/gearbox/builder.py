"""Boxes for the trains that a search proposes: sized, reliable and clear of resonance."""

from collections.abc import Callable
from dataclasses import replace

from gearengine.errors import GearError, InfeasibleError
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.service.design import (
    TORSIONAL_MARGIN,
    RatedGearbox,
    Service,
    size_for_duty,
)
from gearengine.synthesis.gearbox.torsion.stiffening import Mountings
from gearengine.synthesis.gearbox.train import Train

MOST_SOFT_TRAINS = 3
"""Trains that may miss the torsional margin in every mounting before the search gives up."""


class TorsionalMarginError(GearError):
    """The margin is out of reach for the best trains, so the search is not to try further ones."""


class BoxBuilder:
    """Called with a train, it gives the rated box, or raises `InfeasibleError` for a broken limit.

    The gears of the stages that are `given`, one flag for each, may break their limits.
    """

    def __init__(
        self, request: Callable[[int], BoxRequest], service: Service, given: tuple[bool, ...]
    ) -> None:
        self.request, self.service, self.given = request, service, given
        self._has_built = False
        self._too_soft: list[InfeasibleError] = []

    def __call__(self, train: Train) -> RatedGearbox:
        try:
            rated = self.sound_box(train)
        except InfeasibleError as refusal:
            if refusal.code == TORSIONAL_MARGIN and not self._has_built:
                self._too_soft.append(refusal)
            if len(self._too_soft) < MOST_SOFT_TRAINS:
                raise
            raise TorsionalMarginError(
                f"torsion.margin = {self.service.margin:g} is out of reach for the "
                f"{MOST_SOFT_TRAINS} best sets of tooth counts, in every mounting and with the "
                f"thickest shafts that fit. In the best of them, {self._too_soft[0]}"
            ) from None
        self._has_built = True
        return rated

    def sound_box(
        self, train: Train, mountings: Mountings | None = None, heaviest: float | None = None
    ) -> RatedGearbox:
        """The same for a chosen mounting, without counting refusals; see `size_for_duty`."""
        request = replace(self.request(len(train.stages)), mountings=mountings)
        rated, excused = size_for_duty(train, request, self.service, heaviest), dict[str, bool]()
        for stage, is_given in zip(rated.box.stages, self.given, strict=False):
            excused = {name: is_given for names in stage.names for name in names} | excused
        for limit in () if all(self.given) else rated.limits:
            if not limit.met and not excused.get(limit.subjects[0]):
                raise InfeasibleError.of(limit.finding)
        return rated
