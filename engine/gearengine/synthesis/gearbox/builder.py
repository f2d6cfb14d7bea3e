"""Boxes for the trains that a search proposes: sized, reliable and clear of resonance."""

from collections.abc import Callable, Collection
from dataclasses import replace

from gearengine.errors import GearError, InfeasibleError
from gearengine.findings import Finding
from gearengine.synthesis.gearbox.box.groups import Mountings
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.box.sizing import size_box
from gearengine.synthesis.gearbox.rating.rated_box import TORSIONAL_MARGIN, RatedGearbox
from gearengine.synthesis.gearbox.rating.reliability import require_reachable
from gearengine.synthesis.gearbox.stiffening.search import stiffened
from gearengine.synthesis.gearbox.train import Train

MOST_SOFT_TRAINS = 3
"""Trains that may miss the torsional margin in every mounting before the search gives up."""


class TorsionalMarginError(GearError):
    """The margin is out of reach for the best trains, so the search is not to try further ones."""


def size_for_duty(train: Train, request: BoxRequest, heaviest: float | None = None) -> RatedGearbox:
    """Size gears and shafts for given teeth, to meet the strength, reliability and torsion limits.

    `heaviest` cuts the search for the torsional margin short; see `stiffened`.
    """
    require_reachable(request.strength)
    rated, margin = RatedGearbox(size_box(train, request)), request.torsional_margin
    if margin is not None and rated.torsion.shaft_margin < margin:
        return stiffened(rated, margin, heaviest)
    return rated


class BoxBuilder:
    """Builds the boxes of a search, with a `request` for each number of stages.

    The gears of the `given` stages may break their limits; if all are given, so may the rest.
    """

    def __init__(self, request: Callable[[int], BoxRequest], given: Collection[int]) -> None:
        self.request, self.given = request, given
        self._has_built = False
        self._too_soft: list[InfeasibleError] = []

    def __call__(self, train: Train) -> RatedGearbox:
        """The `sound_box`. Raises `TorsionalMarginError` once the best trains are all too soft."""
        try:
            rated = self.sound_box(train)
        except InfeasibleError as refusal:
            if refusal.code == TORSIONAL_MARGIN and not self._has_built:
                self._too_soft.append(refusal)
            if len(self._too_soft) < MOST_SOFT_TRAINS:
                raise
            margin = self.request(len(train.stages)).torsional_margin
            text = (
                f"torsion.margin = {margin:g} is out of reach for the {MOST_SOFT_TRAINS} best sets "
                "of tooth counts, in every mounting and with the thickest shafts that fit. In the "
                f"best of them, {self._too_soft[0]}"
            )
            raise TorsionalMarginError.of(Finding(TORSIONAL_MARGIN, (), text)) from None
        self._has_built = True
        return rated

    def sound_box(
        self, train: Train, mountings: Mountings = (), heaviest: float | None = None
    ) -> RatedGearbox:
        """The train's rated box. Raises `InfeasibleError` for a limit that it may not break."""
        request = replace(self.request(len(train.stages)), mountings=mountings)
        rated = size_for_duty(train, request, heaviest)
        if len(self.given) == len(train.stages):
            return rated
        stage_of: dict[str, int] = {}  # a shared gear counts with the first of its stages
        for number, stage in enumerate(rated.box.stages):
            stage_of = {name: number for names in stage.names for name in names} | stage_of
        for limit in rated.limits:
            if not limit.met and stage_of.get(limit.subjects[0]) not in self.given:
                subjects = (*limit.subjects, limit.at) if limit.at else limit.subjects
                raise InfeasibleError.of(replace(limit.finding, subjects=subjects))
        return rated
