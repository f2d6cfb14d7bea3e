"""Draw a shaft: its steps, grooves and keyseats, and the small parts that hold its gears.

Everything is put on from the ends, so the outline rises to at most one crest: a shoulder, or the
gears that are cut on the shaft. Heights along Z in mm.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from gearengine.elements.circlips import Circlip, circlips
from gearengine.elements.keys import KEY_MARGIN, key_within, shortest_key
from gearengine.elements.shafts.bearings import Bearing
from gearengine.elements.shafts.plan import Mount, Plan, Size
from gearengine.elements.shafts.profile import END_CHAMFER, Piece, overlay
from gearengine.elements.shafts.stock import Stock
from gearengine.machine.parts import Bore, Key, Part, Round

NECK = 5.0
"""Between splines and a gear that is cut on the shaft, for the spline cutter to run out."""

SETBACK = 1.0
"""A seat ends this far inside its hub where a spacer on the journal must reach the hub."""

WASHER = 2.0
"""On each side of a bearing that sits on a sleeve; also the step of a spacer."""

LONGEST_SPACER = 1.5
"""In shaft diameters. A longer gap gets circlips."""

SEAL_LAND = 15.0
"""Plain journal for a cover and its seal, before a keyed end; a quarter diameter is added."""


class Fitting(NamedTuple):
    """A bearing, key, circlip or spacer, and where it starts."""

    part: Part | Key
    z: float


class Joint(NamedTuple):
    """A key, and the diameter of the seat under the hub that it drives."""

    hub: str
    key: Key
    diameter: float
    z: float


class Support(NamedTuple):
    """A bearing, and the height of its center."""

    bearing: Bearing
    z: float


@dataclass(frozen=True)
class Detail:
    pieces: tuple[Piece, ...]
    fittings: tuple[Fitting, ...]
    joints: tuple[Joint, ...]
    supports: tuple[Support, ...]


def middle_length(stock: Stock, bearing: Bearing) -> float:
    """Of a middle bearing with its washers."""
    return bearing.width + (0.0 if bearing.bore == stock.diameter else 2 * WASHER)


def draw(plan: Plan, size: Size) -> Detail:
    return _Drawing(plan, size).finish()


class _Drawing:
    def __init__(self, plan: Plan, size: Size) -> None:
        self.plan, self.stock, self.bearing = plan, size.stock, size.bearing
        self.layers = [self._stock_piece(*plan.faces)]
        self.fittings: list[Fitting] = []
        self.joints: list[Joint] = []
        self.supports: list[Support] = []
        self.mounts = list(plan.mounts)
        if plan.middle is not None and size.middle:
            self.mounts.append(self._middle_bearing(plan.middle, size.middle))
            self.mounts.sort(key=lambda mount: mount.start)

    def finish(self) -> Detail:
        self._cut_gears()
        for mount in self.plan.mounts:
            if mount.kind == "fixed" and not self.stock.splines:
                self._key(mount.name, self.stock.diameter, mount.start, mount.end)
        crest = self._crest()
        for gap in pairwise(self.mounts):
            self._between(*gap, crest=gap == crest)
        for side, mount in ((0, self.mounts[0]), (1, self.mounts[-1])):
            self._end(side, mount, crest=crest == (None, mount) and not side)
        return Detail(
            overlay(self.layers),
            tuple(sorted(self.fittings, key=lambda fitting: fitting.z)),
            tuple(self.joints),
            tuple(sorted(self.supports, key=lambda support: support.z)),
        )

    def _stock_piece(self, start: float, end: float) -> Piece:
        splines = self.stock.splines
        return Piece(start, end, self.stock.diameter, "splines" if splines else "shoulder", splines)

    def _middle_bearing(self, z: float, bearing: Bearing) -> Mount:
        """It is then held like a fixed gear."""
        length, start = middle_length(self.stock, bearing), z - bearing.width / 2
        if length > bearing.width:
            bore = self.stock.bore if self.stock.splines else Bore(self.stock.diameter)
            sleeve = _spacer(bore, Round(bearing.bore, bearing.width))
            washer = _spacer(Bore(self.stock.diameter), Round(bearing.abutment, WASHER))
            self.fittings += [
                Fitting(washer, start - WASHER),
                Fitting(sleeve, start),
                Fitting(washer, start + bearing.width),
            ]
        self.fittings.append(Fitting(bearing.part, start))
        self.supports.append(Support(bearing, z))
        return Mount(bearing.part.name, "fixed", z - length / 2, z + length / 2, length)

    def _cut_gears(self) -> None:
        """Splines reach the gears only from a side where a hub sits on them."""
        cut = [mount for mount in self.mounts if mount.kind == "cut"]
        if cut and self.stock.splines:
            neck = self.stock.splines.minor_diameter - 0.5
            start, end = cut[0].start, cut[-1].end
            low, high = self.plan.faces
            self.layers += [
                Piece(start - NECK, start, neck)
                if self.mounts[0] is not cut[0]
                else Piece(low, start, self.stock.diameter),
                Piece(start, end, self.stock.diameter),
                Piece(end, end + NECK, neck)
                if self.mounts[-1] is not cut[-1]
                else Piece(end, high, self.stock.diameter),
            ]
        self.layers += [
            Piece(m.start, m.end, m.root_diameter, "gear teeth", teeth=m.teeth) for m in cut
        ]

    def _crest(self) -> tuple[Mount | None, Mount] | None:
        """The gap for a keyed shaft's one shoulder: the widest, or that below a lone gear."""
        if self.stock.splines or any(mount.kind == "cut" for mount in self.mounts):
            return None
        gaps = [
            (below, above)
            for below, above in pairwise(self.mounts)
            if self.plan.has_room(below.end, above.start, self.stock.shoulder)
        ]
        return max(gaps, key=lambda gap: gap[1].start - gap[0].end, default=(None, self.mounts[0]))

    def _between(self, below: Mount, above: Mount, *, crest: bool) -> None:
        start, end, shoulder = below.end, above.start, self.stock.shoulder
        kinds = {below.kind, above.kind}
        clear = end > start and self.plan.has_room(start, end, shoulder)
        if kinds == {"cut", "fixed"} and not self.stock.splines:
            # The gear cutter must pass over the shoulder, also where the teeth are chamfered.
            crest = shoulder < 0.9 * max(below.root_diameter, above.root_diameter)
        if clear and crest:
            self.layers.append(Piece(start, end, shoulder))
        elif clear and kinds == {"fixed"} and end - start <= LONGEST_SPACER * self.stock.diameter:
            ring = Round(shoulder, round(end - start, 6))
            self.fittings.append(Fitting(_spacer(Bore(self.stock.diameter), ring), start))
        else:
            self._hold(below, start, 1)
            self._hold(above, end, -1)

    def _end(self, side: int, mount: Mount, *, crest: bool) -> None:
        """From the outermost mount to the end of the shaft."""
        out, face = (-1, 1)[side], self.plan.faces[side]
        edge, shoulder = (mount.start, mount.end)[side], self.stock.shoulder
        gap, step = round(out * (face - edge), 6), face
        short = gap <= LONGEST_SPACER * self.stock.diameter or self.stock.diameter not in circlips()
        collar = min(gap - WASHER, math.ceil(0.3 * self.stock.diameter))
        if short and shoulder <= self.bearing.pitch_diameter:
            collar = gap
        if crest and self.plan.has_room(edge - collar, edge, shoulder):
            self.layers.append(Piece(edge - collar, edge, shoulder))
        elif mount.kind == "fixed" and short and self.plan.has_room(*_span(edge, face), shoulder):
            rings = [Round(shoulder, gap)]
            if shoulder > self.bearing.pitch_diameter:
                rings = [Round(shoulder, gap - WASHER), Round(self.bearing.abutment, WASHER)]
            spacer = _spacer(Bore(self.bearing.bore), *rings[::out])
            self.fittings.append(Fitting(spacer, min(edge, face)))
            step = edge - out * SETBACK
        else:
            self._hold(mount, edge, out)
        self._journal(step, face, out, keyed=self.plan.drive == side)

    def _journal(self, step: float, face: float, out: int, *, keyed: bool) -> None:
        bearing, clip = self.bearing, circlips()[self.bearing.bore]
        back = face + out * bearing.width
        beyond = SEAL_LAND + bearing.bore / 4 if keyed else clip.groove_width + clip.edge
        end = back + out * math.ceil(beyond + END_CHAMFER)
        self.layers.append(Piece(*_span(step, end), bearing.bore))
        self.fittings.append(Fitting(bearing.part, min(face, back)))
        self.supports.append(Support(bearing, (face + back) / 2))
        self._circlip(clip, back, out, Stock(bearing.bore))
        if keyed:
            diameter = bearing.bore - (1 if bearing.bore <= 25 else 2 if bearing.bore <= 50 else 5)
            needed = shortest_key(diameter, self.plan.torque) + 2 * KEY_MARGIN
            length = 5 * math.ceil(max(needed, 1.5 * diameter, 20) / 5)
            start, end = _span(end, end + out * length)
            self.layers.append(Piece(start, end, diameter))
            self._key("coupling", diameter, start, end)

    def _hold(self, mount: Mount, face: float, out: int) -> None:
        if mount.kind == "fixed":
            self._circlip(circlips()[self.stock.diameter], face, out, self.stock)

    def _circlip(self, clip: Circlip, face: float, out: int, under: Stock) -> None:
        """Against `face`; the groove's play is on the other side."""
        span, floor = _span(face, face + out * clip.groove_width), clip.groove_diameter
        if under.splines:
            lowered = replace(under.splines, major_diameter=floor)
            self.layers.append(Piece(*span, floor, "groove in the splines", lowered))
        else:
            self.layers.append(Piece(*span, floor, "circlip groove"))
        self.fittings.append(Fitting(clip.part, min(face, face + out * clip.thickness)))

    def _key(self, hub: str, diameter: float, start: float, end: float) -> None:
        key = key_within(diameter, end - start)
        z = (start + end - key.length) / 2
        self.layers.append(Piece(max(z, start), min(z + key.length, end), diameter, "keyseat"))
        self.fittings.append(Fitting(key, z))
        self.joints.append(Joint(hub, key, diameter, z))


def _span(first: float, second: float) -> tuple[float, float]:
    return min(first, second), max(first, second)


def _spacer(bore: Bore, *rings: Round) -> Part:
    """It gets its number once all spacers are known."""
    return Part("spacer", "spacer", rings, bore)
