"""What a finished box's gears can bear: the reliability of each speed, and the most power."""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from gearengine.errors import InfeasibleError
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.mass import pitch_cylinder_mass
from gearengine.rating.reliability import Mode, Scatter, hazard, sampled_failure
from gearengine.synthesis.gearbox.box.batches import modes_of_each, stacked_loads, stacked_pairs
from gearengine.synthesis.gearbox.box.design import Box
from gearengine.synthesis.gearbox.box.duty import Duty, PairLoad
from gearengine.synthesis.gearbox.box.strength import IsoModel, StrengthModel, Target

POWER_REACH = 16.0
"""The most power is sought within e to this power of a duty's, either way."""

POWER_STEPS, POWER_ROUNDS = 32, 5
"""Each round narrows the range to one of its steps: to a millionth in all."""


@dataclass(frozen=True)
class Sampled:
    reliability: float
    standard_error: float


def require_reachable(model: StrengthModel, target: Target) -> None:
    """Even with no stress at all, a mesh fails where its strength scatters below zero."""
    gears = 2 if isinstance(model, IsoModel) else 1
    unloaded = [Mode(wear, 0.0, 1.0) for wear in (False, True)] * gears
    least = float(hazard(unloaded, target.scatter))
    if least < target.mesh_hazard:
        return
    scatter, each = target.scatter, target.mesh_hazard / len(unloaded)
    most = math.floor(-1000 / NormalDist().inv_cdf(-math.expm1(-each))) / 1000
    raise InfeasibleError(
        f"reliability.target = {target.reliability:.12g} is out of reach at any face width: with "
        f"a scatter of {scatter.bending_strength:g} in bending strength and "
        f"{scatter.wear_strength:g} in wear strength, a chain of {target.meshes} mesh(es) reaches "
        f"at most {math.exp(-least * target.meshes):.12g}; lower the target, or bring the scatter "
        f"of both strengths well below {most:g}"
    )


def chain_modes(box: Box, duty: Duty, model: StrengthModel) -> list[list[tuple[Mode, ...]]]:
    """For each speed, the modes of each of its meshes."""
    modes, count = modes_of_each(model, *_engaged(box, duty)), len(box.stages)
    return [modes[start : start + count] for start in range(0, len(modes), count)]


def reliabilities(box: Box, duty: Duty, model: StrengthModel, scatter: Scatter) -> list[float]:
    """Of each speed, to first order."""
    return [
        math.exp(-hazard([mode for mesh in chain for mode in mesh], scatter))
        for chain in chain_modes(box, duty, model)
    ]


def sampled_reliabilities(
    box: Box, duty: Duty, model: StrengthModel, scatter: Scatter, samples: int, seed: int
) -> list[Sampled]:
    """Of each speed, by Monte Carlo."""
    draws = np.random.default_rng(seed).standard_normal((2 + 2 * len(box.stages), samples))
    failures = (sampled_failure(chain, scatter, draws) for chain in chain_modes(box, duty, model))
    return [Sampled(1 - failure, error) for failure, error in failures]


def mass_deviations(box: Box, scatter: Scatter) -> tuple[float, float]:
    """The standard deviations of `mass` and `gear_mass`, kg, to first order.

    All parts have one density. Each pair has a width and a module of its own.
    """
    pairs = [pitch_cylinder_mass(pair.gears) for stage in box.stages for pair in stage.pairs]
    of_sizes = math.hypot(*pairs) * math.hypot(scatter.face_width, 2 * scatter.module)
    whole, gears = (math.hypot(scatter.density * m, of_sizes) for m in (box.mass, box.gear_mass))
    return whole, gears


def most_power_factor(box: Box, duty: Duty, model: StrengthModel) -> float:
    """The largest multiple of a duty at which all speeds keep their safeties and reliability."""
    pairs, loads = _engaged(box, duty)
    pair, load = stacked_pairs(pairs), stacked_loads(loads)
    low, step = -POWER_REACH, 2 * POWER_REACH
    for _ in range(POWER_ROUNDS):
        step /= POWER_STEPS
        factors = np.exp(low + step * np.arange(POWER_STEPS))[:, None]
        modes = model.modes(pair, replace(load, power=factors * load.power))
        holds = (np.array([mode.usage for mode in modes]) <= 1).all(axis=(0, 2))
        if target := model.target:
            meshes = np.reshape(hazard(modes, target.scatter), (POWER_STEPS, len(box.speeds), -1))
            holds &= meshes.sum(axis=2).max(axis=1) <= -math.log(target.reliability)
        if not holds.any():
            return 0.0
        low += step * int(np.flatnonzero(holds)[-1])
    return math.exp(low)


def _engaged(box: Box, duty: Duty) -> tuple[list[Pair], list[PairLoad]]:
    pairs = [box.stages[s].pairs[p] for speed in box.speeds for s, p in enumerate(speed.pairs)]
    return pairs, [load for chain in duty.chains for load in chain]
