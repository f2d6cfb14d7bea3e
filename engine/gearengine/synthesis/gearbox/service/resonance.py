"""Resonances that no stated limit rules out, in the user's words."""

from collections.abc import Iterator

import numpy as np

from gearengine.findings import Finding
from gearengine.rating.dynamics import RESONANCE_END
from gearengine.rating.rate import rate
from gearengine.rating.validity import RESONANCE
from gearengine.synthesis.gearbox.box.batches import stacked_loads
from gearengine.synthesis.gearbox.box.strength import IsoModel
from gearengine.synthesis.gearbox.service.design import RatedGearbox

NEAR_RESONANCE = 20.0
"""Percent. With no margin stated, the first frequency should be this far above the shafts."""


def resonances(rated: RatedGearbox) -> list[Finding]:
    """A warning for the shafts and for each mesh, if they run near a resonance."""
    return [*_of_shafts(rated), *_of_teeth(rated)]


def _of_shafts(rated: RatedGearbox) -> Iterator[Finding]:
    number, nearest = min(enumerate(rated.torsion.speeds, 1), key=lambda one: one[1].shaft_margin)
    if rated.service.margin is None and nearest.shaft_margin < NEAR_RESONANCE:
        text = (
            f"speed {number}: the first torsional frequency, "
            f"{nearest.vibration.frequencies[0]:.4g} Hz, is not {NEAR_RESONANCE:g} % above the "
            f"fastest shaft's {max(nearest.shaft_frequencies):.4g} Hz; state torsion.margin to "
            "have the shafts stiffened"
        )
        yield Finding("torsional resonance", (f"speed {number}",), text)


def _of_teeth(rated: RatedGearbox) -> Iterator[Finding]:
    """Of each pair on its own teeth, after ISO 6336-1, at any of its speeds."""
    box, model = rated.box, rated.model
    if not box.duty or not isinstance(model, IsoModel) or "K_v" in model.conditions.factors:
        return
    for stage, cases in zip(box.stages, box.duty.cases, strict=True):
        for pair, names, loads in zip(stage.pairs, stage.names, cases, strict=True):
            mesh = rate(pair, *model.inputs(pair, stacked_loads(loads))).mesh
            ratios = np.extract((mesh["N"] > mesh["N_S"]) & (mesh["N"] <= RESONANCE_END), mesh["N"])
            if ratios.size:
                text = (
                    f"{'/'.join(names)}: one of its speeds is {ratios.max():.2f} of the mesh's "
                    "resonance speed, where K_v is uncertain; use fewer teeth or a smaller module"
                )
                yield Finding(RESONANCE, names, text)
