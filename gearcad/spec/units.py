"""The units that a value may carry, for each unit that a key has.

The list is closed, and looked up by the key's dimension. A general parser would read a gear
engineer's PS as petasiemens, mil as an angle and lb·ft as a mass times a length.
"""

import re
import unicodedata
from functools import cache
from math import pi

_JOINERS = re.compile(r"[\s.*^()\u00b7\u22c5\u2022\u2219\u00d7-]")
_LOOKALIKES = str.maketrans(
    {"\u00ba": "°", "\u02da": "°", "\u2033": '"', "\u201d": '"', "\u2212": "-", "\u207b": "-"}
)


@cache
def _dimensions() -> tuple[dict[str, float], ...]:
    """Per dimension, each unit's size. Commas part the spellings of one unit, the usual first."""
    from scipy import constants as c

    inch, foot, ounce = c.inch, c.foot, c.lbf / 16
    return (
        {
            "mm, millimeter, millimeters, millimetre, millimetres": c.milli,
            "µm, um, micron, microns": c.micro,
            "cm": c.centi,
            "m, meter, meters, metre, metres": 1,
            "in, inch, inches, \", ''": inch,
            "ft, foot, feet": foot,
            "thou, mil, mils": c.mil,
            "µin, uin, microinch": c.micro * inch,
        },
        {"mm³": c.milli**3, "cm³": c.centi**3, "in³": inch**3}
        | {"L": c.liter, "qt": c.gallon_US / 4},
        {"degrees, degree, deg, °": c.degree, "rad, radian, radians": 1, "mrad": c.milli}
        | {"arcmin": c.arcmin, "arcsec": c.arcsec},
        {"rpm, 1/min, /min, min-1, r/min, rev/min, U/min, tr/min": 1, "rev/s, rps": 60}
        | {"rad/s": 30 / pi},
        {
            "kW, kilowatt, kilowatts": c.kilo,
            "W, watt, watts": 1,
            "MW": c.mega,
            "mW": c.milli,
            "hp, bhp, horsepower": c.hp,
            "PS, CV": 75 * c.kgf,
        },
        {
            "N·m": 1,
            "N·mm": c.milli,
            "N·cm": c.centi,
            "daN·m": 10,
            "kN·m": c.kilo,
            "MN·m": c.mega,
            "mN·m": c.milli,
            "lbf·ft, ft·lbf, lb·ft, ft·lb, lbs·ft, ft·lbs": c.lbf * foot,
            "lbf·in, in·lbf, lb·in, in·lb, lbs·in, in·lbs": c.lbf * inch,
            "ozf·in, in·ozf, oz·in, in·oz": ounce * inch,
            "kgf·m, kg·m, kp·m": c.kgf,
            "kgf·cm, kg·cm": c.kgf * c.centi,
        },
        {"N": 1, "kN": c.kilo, "lbf, lb, lbs": c.lbf, "kgf, kp": c.kgf},
        {"N/mm, kN/m": c.kilo, "N/m": 1, "N/µm, N/um, kN/mm": c.mega}
        | {"lbf/in, lb/in": c.lbf / inch},
        {
            "MPa, N/mm²": c.mega,
            "GPa, kN/mm²": c.giga,
            "kPa": c.kilo,
            "Pa, N/m²": 1,
            "psi, lbf/in²": c.psi,
            "ksi, kpsi": c.kilo * c.psi,
            "kgf/mm², kp/mm²": c.kgf * c.mega,
        },
        {"√MPa, sqrt(MPa)": 1, "√psi, sqrt(psi)": (c.psi / c.mega) ** 0.5},
        {
            "hours, hour, h, hr, hrs": c.hour,
            "min, minute, minutes": c.minute,
            "s, sec, second, seconds": 1,
            "ms": c.milli,
        },
        {"m/s": 1, "m/min": 1 / 60, "mm/s": c.milli, "ft/min, fpm, sfm": foot / 60}
        | {"ft/s": foot, "in/s": inch},
        {"kg": 1, "g": c.gram, "lb, lbs, lbm": c.pound, "oz": c.oz},
        {"kg/m³": 1, "g/cm³, kg/dm³": c.kilo, "lb/in³": c.pound / inch**3}
        | {"lb/ft³": c.pound / foot**3},
        {"kg·m²": 1, "kg·cm²": c.centi**2, "kg·mm²": c.milli**2}
        | {"lb·ft²": c.pound * foot**2, "lb·in²": c.pound * inch**2},
        {"N·m/rad": 1, "kN·m/rad": c.kilo, "N·m/deg, N·m/°": 1 / c.degree}
        | {"lbf·in/rad": c.lbf * inch, "lbf·ft/rad": c.lbf * foot},
        {"mm²/s, cSt": c.micro, "m²/s": 1},
        {"mPa·s, cP": c.milli, "Pa·s": 1},
        {"m²": 1, "cm²": c.centi**2, "mm²": c.milli**2, "in²": inch**2, "ft²": c.foot**2},
        {"mm³/(N·m)": 1},
        {"°C, C, degC, celsius": 1},
        {"1/K, /K": 1, "ppm/K": c.micro, "1/°F, /°F": 1.8},
        {"Hz": 1, "kHz": c.kilo},
        {"percent, %": 1},
        {"modules, module": 1},
        {"per inch, 1/in, /in, DP": 1},
    )


def size_of(written: str, unit: str) -> float:
    """How many of `unit` make one of `written`. Raises `ValueError` if they do not convert."""
    if _squeezed(written) == _squeezed(unit):
        return 1.0
    dimension = _dimension_of(unit)
    sizes = {
        _squeezed(spelling): size
        for spellings, size in dimension.items()
        for spelling in spellings.split(", ")
    }
    wanted = _squeezed(written)
    alike = [spelling for spelling in sizes if spelling.casefold() == wanted.casefold()]
    if wanted in sizes or len(alike) == 1:
        return sizes.get(wanted, sizes[alike[0]]) / sizes[_squeezed(unit)]
    if alike:
        raise ValueError(f"the unit {written} is ambiguous; write {' or '.join(alike)}")
    if not unit:
        raise ValueError(f"must be a plain number, with no unit such as {written}")
    usual = ", ".join(spellings.split(", ")[0] for spellings in dimension)
    raise ValueError(f"{written} is not a unit of this key, which takes {usual}")


def is_unit(text: str) -> bool:
    """Whether the text is a known unit."""
    return _squeezed(text).casefold() in _all_spellings()


@cache
def _all_spellings() -> frozenset[str]:
    spellings = (name for sizes in _dimensions() for names in sizes for name in names.split(", "))
    return frozenset(_squeezed(name).casefold() for name in spellings)


def _dimension_of(unit: str) -> dict[str, float]:
    for dimension in _dimensions():
        if any(unit in spellings.split(", ") for spellings in dimension):
            return dimension
    return {unit: 1.0}


def _squeezed(unit: str) -> str:
    return _JOINERS.sub("", unicodedata.normalize("NFKC", unit.translate(_LOOKALIKES)))
