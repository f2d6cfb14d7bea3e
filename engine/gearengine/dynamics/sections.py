"""Polar moments of the parts' cross-sections, in mm⁴. Keyways and chamfers are left out."""

import math
from functools import lru_cache

from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import radius_integral
from gearengine.machine.model import Machine
from gearengine.machine.parts import Bore, Round, Splines, Toothed

SAMPLES = 60
"""Along a flank or a fillet."""


def inertial_moment(machine: Machine, section: Toothed | Round, bore: Bore | None) -> float:
    """The polar moment of all the metal in a section, as a mean over its length."""
    if isinstance(section, Round):
        whole = _splined(section.splines) if section.splines else _circle(section.diameter)
        return whole - _hole(bore)
    gear = machine.gears[section.gear]
    whole = _toothed(gear)
    if web := section.web:
        recess = _circle(web.outer_diameter) - _circle(web.inner_diameter)
        whole -= recess * (1 - web.thickness / float(gear.face_width))
    return whole - _hole(bore)


def elastic_moment(machine: Machine, section: Toothed | Round, bore: Bore | None) -> float:
    """The polar moment of the round core that carries the torque, under any teeth or splines."""
    if isinstance(section, Toothed):
        core = float(machine.gears[section.gear].root_diameter)
    else:
        core = section.splines.minor_diameter if section.splines else section.diameter
    return _circle(core) - _hole(bore)


def _circle(diameter: float) -> float:
    return math.pi * diameter**4 / 32


def _hole(bore: Bore | None) -> float:
    if bore is None:
        return 0.0
    return _splined(bore.splines) if bore.splines else _circle(bore.diameter)


def _splined(splines: Splines) -> float:
    inner, outer = splines.minor_diameter, splines.major_diameter
    share = splines.count * splines.width / (math.pi * (inner + outer) / 2)
    return _circle(inner) + share * (_circle(outer) - _circle(inner))


@lru_cache(maxsize=256)
def _toothed(gear: Gear) -> float:
    return radius_integral(gear, 4, SAMPLES) / 4
