"""The sizes by which a shop measures tooth thickness (ISO 21771), in mm, on the gear as cut.

The formulas take arrays; the choices of span and ball are for one gear. All hold for internal
gears (negative teeth) too.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearengine.arrays import Array
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.involute import inverse_involute, involute
from gearengine.gears.cylindrical.outline import junction

BALL_STEPS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 5.0)
"""mm. Balls are picked from multiples of the largest step within an eighth of the module."""


def thinned(gear: Gear, amount: Array) -> Gear:
    """The gear with its teeth thinner by an amount: from the upper limit to the lower."""
    return replace(gear, thickness_allowance=gear.thickness_allowance - amount)


def span(gear: Gear, teeth: Array) -> Array:
    """The span W_k over a number of teeth, mm; on an internal gear, of gaps."""
    pitches = np.pi * (teeth - 0.5) + np.abs(gear.teeth) * involute(gear.alpha_t)
    shift = np.sign(gear.teeth) * 2 * gear.generating_shift * np.sin(gear.alpha_n)
    return gear.module * (pitches * np.cos(gear.alpha_n) + shift)


def allowance_for_span(gear: Gear, teeth: Array, measured: Array) -> Array:
    """The thickness allowance of the gear that has this span."""
    return np.sign(gear.teeth) * (measured - span(gear.nominal, teeth)) / np.cos(gear.alpha_n)


def over_balls(gear: Gear, ball: Array) -> Array:
    """The size M_dK over two balls in a transverse plane, mm; between them, in a ring.

    NaN if the ball finds no seat: too small for an external gear, or too large for a ring.
    """
    across = np.where(np.mod(gear.teeth, 2) == 0, 1.0, np.cos(np.pi / (2 * gear.teeth)))
    return _ball_circle(gear, ball) * across + np.sign(gear.teeth) * ball


def chordal_thickness(gear: Gear) -> Array:
    """The normal chordal tooth thickness on the reference cylinder, mm."""
    d_n = gear.virtual_teeth * gear.module
    return d_n * np.sin(gear.tooth_thickness / d_n)


def chordal_height(gear: Gear) -> Array:
    """The depth from the tip to the chord of `chordal_thickness`, mm."""
    d_n = gear.virtual_teeth * gear.module
    rise = d_n * (1 - np.cos(gear.tooth_thickness / d_n))
    return (gear.tip_diameter - gear.reference_diameter + rise) / 2


def chord_usable(gear: Gear) -> bool:
    """Whether the reference cylinder crosses the involute."""
    return bool(_on_flank(gear, gear.roll_at(gear.reference_diameter)))


def span_usable(gear: Gear, teeth: Array) -> Array:
    """Whether both anvils rest on involutes, with room for them within the face width."""
    width, slant = span(gear, teeth), np.abs(gear.beta_b)
    anvil = (1.2 + 0.018 * width) * np.cos(slant)
    room = (slant == 0) | (gear.helix_width >= width * np.sin(slant) + anvil)
    return np.logical_and(room, _on_flank(gear, _span_roll(gear, teeth)))


def ball_usable(gear: Gear, ball: Array) -> Array:
    """Whether the ball rests on both involutes, clears the root, and stands above the tips."""
    circle = np.sign(gear.teeth) * _ball_circle(gear, ball)
    clear = (circle + ball > gear.tip_diameter) & (circle - ball > gear.root_diameter)
    return np.logical_and(clear, _on_flank(gear, _ball_roll(gear, ball)))


def choose_span_teeth(gear: Gear) -> int:
    """The usable count that touches nearest to d + 2·x·m; failing one, the nearest."""
    counts = np.arange(2.0, max(abs(float(gear.teeth)), 3.0))
    return int(_nearest(gear, counts, _span_roll(gear, counts), span_usable(gear, counts)))


def choose_ball(thickest: Gear, thinnest: Gear) -> float:
    """The round size that touches nearest to d + 2·x·m, of those usable at both limits.

    Failing one, it is the nearest that finds a seat in the gaps.
    """
    module = float(thinnest.module)
    step = max((step for step in BALL_STEPS if step <= module / 8), default=BALL_STEPS[0])
    balls = np.round(step * np.arange(round(module / step), round(6 * module / step)), 3)
    usable = np.logical_and(ball_usable(thickest, balls), ball_usable(thinnest, balls))
    rolls = _ball_roll(thinnest, balls) + 0 * _ball_roll(thickest, balls)
    return _nearest(thinnest, balls, rolls, usable)


def _nearest(gear: Gear, choices: NDArray[Any], rolls: Array, usable: Array) -> float:
    low, high = junction(gear).roll, gear.tip_roll
    aim = gear.roll_at(gear.reference_diameter + 2 * gear.shift * gear.module)
    aim = np.clip(aim, 0.8 * low + 0.2 * high, 0.2 * low + 0.8 * high)
    return float(choices[np.lexsort((np.abs(rolls - aim), np.logical_not(usable)))[0]])


def _on_flank(gear: Gear, roll: Array) -> Array:
    return np.greater(roll, junction(gear).roll) & np.less(roll, gear.tip_roll)


def _span_roll(gear: Gear, teeth: Array) -> Array:
    return np.sign(gear.teeth) * span(gear, teeth) * np.cos(gear.beta_b) / 2


def _ball_angle(gear: Gear, ball: Array) -> Array:
    excess = (ball / np.cos(gear.alpha_n) + gear.tooth_thickness) / gear.module - np.pi
    return inverse_involute(involute(gear.alpha_t) + excess / gear.teeth)


def _ball_circle(gear: Gear, ball: Array) -> Array:
    return np.abs(gear.base_diameter) / np.cos(_ball_angle(gear, ball))


def _ball_roll(gear: Gear, ball: Array) -> Array:
    return (gear.base_diameter * np.tan(_ball_angle(gear, ball)) - ball * np.cos(gear.beta_b)) / 2
