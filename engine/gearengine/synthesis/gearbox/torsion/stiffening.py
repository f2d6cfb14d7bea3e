"""The mounting and the least stiff shafts that keep a margin to the shafts' speeds."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import TypeAlias

from gearengine.dynamics.lumping import BoundaryConditions
from gearengine.errors import InfeasibleError
from gearengine.synthesis.gearbox.box.design import Box
from gearengine.synthesis.gearbox.box.groups import Mounting, train_groups
from gearengine.synthesis.gearbox.torsion.diameters import SIZES, Scaling, rigidity
from gearengine.synthesis.gearbox.torsion.margins import Torsion, analyze_torsion
from gearengine.synthesis.gearbox.train import Train

Mountings: TypeAlias = tuple[Mounting | None, ...]
"""One for each group; None leaves it to the layout."""

Build: TypeAlias = Callable[[Mountings, tuple[float, ...] | None], Box]
"""From mountings and least shaft diameters to a box. Raises `InfeasibleError`."""

MOST_MOUNTINGS = 256
"""Up to so many, all are built. Beyond, one cluster after the other is tried every way."""

FINALISTS = 4
"""Mountings that are built with the thicker shafts foreseen for them."""

ROUNDS = 6
"""Of building and foreseeing: thicker shafts can take larger gears, which need thicker shafts."""

KEPT_WITHIN = 1.2
"""A mounting is foreseen only up to this many times the least rigidity so far."""


@dataclass(frozen=True)
class Trial:
    """`asked` are the least diameters that the box was built with."""

    mountings: Mountings
    box: Box
    torsion: Torsion
    asked: tuple[float, ...] | None = None


def mounting_choices(train: Train) -> list[list[Mounting | None]]:
    """For each group: its cluster on either shaft, in either direction.

    A triple has its largest gear in the middle, which is its shortest form.
    """
    choices: list[list[Mounting | None]] = []
    for group in train_groups(train):
        teeth = train.stages[group.stage].pairs
        own: list[Mounting | None] = []
        for side in group.sides:
            order = sorted(group.pairs, key=[pair[side] for pair in teeth].__getitem__)
            if len(order) == 3:
                order[1:] = order[:0:-1]
            own += [
                Mounting(group.stage, tuple(order), side),
                Mounting(group.stage, tuple(reversed(order)), side, flipped=len(order) == 1),
            ]
        choices.append(own or [None])
    return choices


def built_mountings(train: Train, box: Box) -> Mountings:
    """Those of a box's clusters, by group."""
    own = {(one.stage, frozenset(one.order)): one for one in box.layout.mountings}
    return tuple(
        own[group.stage, frozenset(group.pairs)] if group.sides else None
        for group in train_groups(train)
    )


class Stiffening:
    """The search for one train. It counts the mountings `tried`, and all its `builds`."""

    def __init__(self, build: Build, plain: Trial, boundary: BoundaryConditions, margin: float):
        self.build, self.plain, self.boundary, self.margin = build, plain, boundary, margin
        self.tried = self.builds = 0
        self._foreseen: dict[Mountings, tuple[float, Trial]] = {}

    def thickened(self, trial: Trial, heaviest: float = math.inf) -> Trial | None:
        """One mounting with shafts that keep the margin; None if it outgrows `heaviest` kg."""
        for _ in range(ROUNDS):
            if self._holds(trial) or trial.box.mass >= heaviest:
                break
            diameters = Scaling(trial.torsion, trial.box.shaft_diameters, self.margin).least()
            if diameters is None or not (built := self._trial(trial.mountings, diameters)):
                return None
            trial = built
        return trial if self._holds(trial) else None

    def trimmed(self, trial: Trial, thinnest: tuple[float, ...]) -> Trial:
        """Splines round a size up, which may leave other shafts thicker than they need be."""
        asked = trial.asked or thinnest
        for shaft in sorted(range(len(asked)), key=lambda shaft: -asked[shaft]):
            while asked[shaft] > thinnest[shaft]:
                size = max([thinnest[shaft], *(size for size in SIZES if size < asked[shaft])])
                less = (*asked[:shaft], size, *asked[shaft + 1 :])
                built = self._trial(trial.mountings, less)
                if not built or not self._holds(built):
                    break
                trial, asked = built, less
        return trial

    def finalists(self, train: Train) -> Iterator[Trial]:
        """The layout's own mounting and the most promising others, each thickened and trimmed."""
        choices = mounting_choices(train)
        self._foresee(self.plain.mountings)
        if math.prod(map(len, choices)) <= MOST_MOUNTINGS:
            for mountings in product(*choices):
                self._foresee(mountings)
        else:
            best = self.plain.mountings
            for group, own in [*enumerate(choices)] * 2:
                options = [(*best[:group], one, *best[group + 1 :]) for one in own]
                best = min([best, *options], key=self._foresee)
        ranked = sorted(self._foreseen.values(), key=lambda entry: (entry[0], entry[1].box.mass))
        hopeful = [t for foreseen, t in ranked if foreseen < math.inf and t is not self.plain]
        for trial in (self.plain, *hopeful[:FINALISTS]):
            if thickened := self.thickened(trial):
                yield self.trimmed(thickened, trial.box.shaft_diameters)

    def _foresee(self, mountings: Mountings) -> float:
        """The rigidity that a mounting will need; infinite if it is far from the best."""
        if mountings not in self._foreseen:
            own = mountings == self.plain.mountings
            trial = self.plain if own else self._trial(mountings, None)
            self.tried += not own
            needed = math.inf
            if trial:
                best = min((entry[0] for entry in self._foreseen.values()), default=math.inf)
                scaling = Scaling(trial.torsion, trial.box.shaft_diameters, self.margin)
                if diameters := scaling.least(KEPT_WITHIN * best):
                    needed = rigidity(diameters)
            self._foreseen[mountings] = needed, trial if trial and needed < math.inf else self.plain
        return self._foreseen[mountings][0]

    def _trial(self, mountings: Mountings, diameters: tuple[float, ...] | None) -> Trial | None:
        """None if the box cannot be built, or breaks a limit that the plain one keeps."""
        self.builds += 1
        try:
            box = self.build(mountings, diameters)
        except InfeasibleError:
            return None
        if _broken(box) - _broken(self.plain.box):
            return None
        return Trial(mountings, box, analyze_torsion(box, self.boundary), diameters)

    def _holds(self, trial: Trial) -> bool:
        return trial.torsion.shaft_margin >= self.margin


def _broken(box: Box) -> set[tuple[str, str]]:
    return {(limit.name, limit.subject) for limit in box.limits if not limit.met}
