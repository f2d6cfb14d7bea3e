"""Resonances that no stated limit rules out, in the user's words."""

from collections.abc import Iterator

import numpy as np

from gearengine.rating.dynamics import RESONANCE_END
from gearengine.rating.rate import rate
from gearengine.synthesis.gearbox.box.batches import stacked_loads
from gearengine.synthesis.gearbox.box.strength import IsoModel
from gearengine.synthesis.gearbox.service.design import ServedBox

NEAR_RESONANCE = 20.0
"""Percent. With no margin stated, the first frequency should be this far above the shafts."""


def resonances(served: ServedBox) -> list[str]:
    return [*_of_shafts(served), *_of_teeth(served)]


def _of_shafts(served: ServedBox) -> Iterator[str]:
    number, nearest = min(enumerate(served.torsion.speeds, 1), key=lambda one: one[1].shaft_margin)
    if served.service.margin is None and nearest.shaft_margin < NEAR_RESONANCE:
        yield (
            f"speed {number}: the first torsional frequency, "
            f"{nearest.vibration.frequencies[0]:.4g} Hz, is not {NEAR_RESONANCE:g} % above the "
            f"fastest shaft's {max(nearest.shaft_frequencies):.4g} Hz; state torsion.margin to "
            "have the shafts stiffened"
        )


def _of_teeth(served: ServedBox) -> Iterator[str]:
    """Of each pair on its own teeth, after ISO 6336-1, at any of its speeds."""
    box, model = served.box, served.model
    if not box.duty or not isinstance(model, IsoModel) or "K_v" in model.conditions.factors:
        return
    for stage, cases in zip(box.stages, box.duty.cases, strict=True):
        for pair, names, loads in zip(stage.pairs, stage.names, cases, strict=True):
            mesh = rate(pair, *model.inputs(pair, stacked_loads(loads))).mesh
            ratios = np.extract((mesh["N"] > mesh["N_S"]) & (mesh["N"] <= RESONANCE_END), mesh["N"])
            if ratios.size:
                yield (
                    f"{'/'.join(names)}: one of its speeds is {ratios.max():.2f} of the mesh's "
                    "resonance speed, where K_v is uncertain; use fewer teeth or a smaller module"
                )
