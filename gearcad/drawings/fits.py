"""ISO 286 fits by what a surface does. They are common practice, not a result of the design."""

from collections.abc import Iterator
from typing import NamedTuple

from gearcad.drawings.view import MINUS, TIMES, View
from gearengine.assembly.model import Assembly
from gearengine.assembly.parts import Part, Round, Splines

TIP, INTERNAL_TIP, KEYSEAT = "h9", "H9", "N9"
SEATS = {"bearing": "k6", "circlip": "h11", "gear": "h6", "cluster": "f7", "carrier": "h6"}
"""Of a shaft, by what sits on it. Where several do, the first here decides."""

OVERLAP = 1e-6


class SplineFit(NamedTuple):
    minor: str
    major: str
    width: str

    def designation(self, splines: Splines) -> str:
        """In mm, as the standard names them."""
        return (
            f"ISO 14: {splines.count} {TIMES} {splines.minor_diameter:g} {self.minor} {TIMES} "
            f"{splines.major_diameter:g} {self.major}"
        )


HUB = SplineFit("H7", "H10", "H11")
SLIDING = SplineFit("f7", "a11", "d10")
FIXED = SplineFit("h7", "a11", "h10")


def bore_fit(part: Part) -> str:
    if part.role == "spacer":
        return "D10"
    return "" if part.role in ("shaft", "pin") else "H7"


def keyway_fit(part: Part) -> str:
    return "D10" if part.role == "cluster" else "JS9"


def key_depth_limits(view: View, width: float, *, hub: bool) -> str:
    """Either groove may be too deep, but never too shallow."""
    tolerance = view.length(0.1 if width <= 6 else 0.2 if width <= 32 else 0.3)
    return f"+{tolerance}/0" if hub else f"0/{MINUS}{tolerance}"


def seat_fit(assembly: Assembly, shaft: Part, section: Round, start: float, end: float) -> str:
    if section.splines:
        return SLIDING.major
    roles = {
        part.role
        for part in _mounted(assembly, shaft, start, end)
        if (part.bore and abs(part.bore.diameter - section.diameter) < OVERLAP)
        or (part.role == "circlip" and end - start < 2 * _length(assembly, part))
    }
    return next((fit for role, fit in SEATS.items() if role in roles), "")


def spline_fit(assembly: Assembly, shaft: Part, start: float, end: float) -> SplineFit:
    sliding = any(part.role == "cluster" for part in _mounted(assembly, shaft, start, end))
    return SLIDING if sliding else FIXED


def _mounted(assembly: Assembly, shaft: Part, start: float, end: float) -> Iterator[Part]:
    """The other parts that are over a length of a shaft in some position."""
    own = next(placement for placement in assembly.placements if placement.part == shaft.name)
    for placement in assembly.placements:
        if placement.axis != own.axis or placement.part == shaft.name:
            continue
        if isinstance(part := assembly.part(placement.part), Part):
            slides = [position.slides.get(placement.name, 0.0) for position in assembly.positions]
            low = placement.z - own.z + min(slides)
            high = placement.z - own.z + max(slides) + _length(assembly, part)
            if min(high, end) - max(low, start) > OVERLAP:
                yield part


def _length(assembly: Assembly, part: Part) -> float:
    return max(end for _, _, end in assembly.spans(part))
