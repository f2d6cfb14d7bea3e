"""Face widths for any teeth, module and speed, read from a table of the strength model."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from gearengine.arrays import Floats, Ints
from gearengine.synthesis.gearbox.box.duty import PairLoad
from gearengine.synthesis.gearbox.box.shifts import SMALL_PINION
from gearengine.synthesis.gearbox.box.strength import StrengthModel
from gearengine.synthesis.pair.spec import PairSpec, make_pair

TEETH_NODES = 8
SPEED_NODES = 8
SPEED_STEP = 0.005
"""Log speeds are rounded to this, so that most pairs asked for are alike and are read once."""

KEY_BASE = 4096
UNRATED = 10.0
"""The log usage of a pair that cannot be rated."""


class WidthTable:
    """A table of log usage over both tooth counts, the driver's speed and the module.

    Speeds are natural logarithms of rpm. Between nodes the table is linear in logarithms.
    """

    def __init__(
        self,
        model: StrengthModel,
        power: float,
        pressure_angle: float,
        modules: Sequence[float],
        teeth: tuple[int, int],
        speeds: tuple[float, float],
    ) -> None:
        self.modules, self.proportions = np.array(modules), model.proportions
        nodes = np.rint(np.geomspace(teeth[0], teeth[1] + 1, TEETH_NODES))
        counts = np.union1d(nodes, (SMALL_PINION - 1, SMALL_PINION))
        self.teeth, self.speeds = np.log(counts), np.linspace(*speeds, SPEED_NODES)
        axes = counts, counts, np.exp(self.speeds), model.proportions, self.modules
        z_1, z_2, speed, proportion, module = np.meshgrid(*axes, indexing="ij")
        # Close to the shifts that `fit_chains` finds: for equal sliding, or against undercut.
        small = np.minimum(z_1, z_2)
        shift = np.maximum((1 - small / np.maximum(z_1, z_2)) / 2, 1 - small / 17)
        shift = np.where(small < SMALL_PINION, shift, 0.0)
        first, second = (
            np.where(own <= mate, shift, np.maximum(-shift, 1 - own / 17))
            for own, mate in ((z_1, z_2), (z_2, z_1))
        )
        width = proportion * module
        self._spec = PairSpec(
            (z_1, z_2), module, (width, width), pressure_angle, shift=(first, second)
        )
        self._model, self._load = model, PairLoad(power, speed * z_1 / z_2)
        self._tables: dict[tuple[bool, float], Floats] = {}

    def _table(self, chamfered: bool, helix_angle: float) -> Floats:
        if (key := (chamfered, helix_angle)) not in self._tables:
            with np.errstate(invalid="ignore", divide="ignore"):
                pairs = make_pair(replace(self._spec, helix_angle=helix_angle))
                usage = self._model.usage(pairs, replace(self._load, chamfered=chamfered))
            self._tables[key] = np.minimum(np.log(usage), UNRATED).astype(np.float32)
        return self._tables[key]

    def widths(self, drivers: Floats, driven: Floats, speed: Floats, helix_angle: float) -> Floats:
        """Face widths in mm, by row, pair and module; infinite where no sound one is enough."""
        steps = np.rint((speed - self.speeds[0]) / SPEED_STEP).astype(np.int64)
        keys = (steps * KEY_BASE + drivers.astype(np.int64)) * KEY_BASE + driven.astype(np.int64)
        distinct, rows = np.unique(keys, return_inverse=True)
        rest, z_2 = np.divmod(distinct, KEY_BASE)
        steps, z_1 = np.divmod(rest, KEY_BASE)
        table = self._table(drivers.shape[1] > 1, helix_angle)
        speeds = self.speeds[0] + SPEED_STEP * steps
        return self._widths(table, z_1, z_2, speeds)[rows.reshape(keys.shape)]

    def _widths(self, table: Floats, drivers: Ints, driven: Ints, speed: Floats) -> Floats:
        places = [
            bracket(self.teeth, np.log(drivers)),
            bracket(self.teeth, np.log(driven)),
            bracket(self.speeds, speed),
        ]
        usage: Any = 0.0
        for corner in product((0, 1), repeat=3):
            weight: Any = 1.0
            for step, (_, share) in zip(corner, places, strict=True):
                weight = weight * (share if step else 1 - share)
            index = tuple(below + step for step, (below, _) in zip(corner, places, strict=True))
            usage = usage + weight[..., None, None].astype(np.float32) * table[index]
        narrow, wide = usage[..., 0, :], usage[..., 1, :]
        least, most = self.proportions
        along = np.clip(narrow / np.maximum(narrow - wide, 1e-6), 0, 1)
        widths = np.ceil(self.modules * least * (most / least) ** along - 1e-4)
        return np.where(np.minimum(narrow, wide) <= 0, widths, np.inf)


def bracket(nodes: Floats, values: Floats) -> tuple[Ints, Floats]:
    """The node below each value, and how far the value is on the way to the next."""
    slot = np.interp(values, nodes, np.arange(len(nodes)))
    below = np.minimum(slot.astype(np.intp), len(nodes) - 2)
    return below, slot - below
