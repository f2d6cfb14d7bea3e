"""The sheet on how a housing is put together: the parts that the section misses, and the order."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby

import numpy as np
import shapely

from gearcad.drawings.balloons import place_balloons
from gearcad.drawings.housing import views
from gearcad.drawings.housing.machining import runs
from gearcad.drawings.housing.projection import FRONT, LEFT, SIDES, TOP, Projection, on_paper
from gearcad.drawings.housing.unit import Piece, Unit, projected
from gearcad.drawings.housing.views import SideView, side_text
from gearcad.drawings.sheet import Drawing
from gearcad.drawings.sketch import Sketch
from gearcad.drawings.tabular import long_table
from gearcad.drawings.view import View
from gearengine.elements.housing.hardware import screws

OPENED = "-Y"
"""The place of the view without the housing among the others. It is seen from above."""

PLAY_RANGE = 0.04
"""mm by which shims may leave more than the least end play: less than their thinnest leaf."""

TIGHTENING = 0.2 * 1.4
"""The torque in screw diameters times its least preload: a nut factor, and the scatter."""


def housing_assembly(view: View, unit: Unit, numbers: Mapping[str, int], mass: str) -> Drawing:
    """The sheet, with a balloon for each part that is on no shaft, where most of it is seen."""
    inner = [
        p for p in unit.pieces if p.part.role not in ("housing", "screw", "dowel", "plug", "shim")
    ]
    choices = {side: (unit.outside, unit.seen_from(side)) for side in (FRONT, LEFT, TOP)}
    wanted = {p.part.name for p in unit.pieces if not p.is_on_a_shaft}
    if unit.housing.shifters:
        inner = [piece for piece in inner if not piece.name.startswith(("lever", "seal"))]
        choices[OPENED] = inner, projected(inner, TOP)
    in_section = {p.part.name for p in unit.pieces if p.part.role in ("shim", "retaining-ring")}
    targets: dict[str, dict[str, list[complex]]] = {side: {} for side in choices}
    for name in sorted(wanted, key=numbers.__getitem__):
        found = {side: _best_seen(name, *both) for side, both in choices.items()}
        if not any(map(len, found.values())) and name not in in_section:
            for side in ("+X", "-Z"):
                choices[side] = unit.outside, unit.seen_from(side)
                found[side] = _best_seen(name, *choices[side])
        side = max(found, key=lambda side: np.abs(np.diff(found[side])).sum())
        if len(lines := found[side]):
            middles = lines.mean(axis=1)
            points = middles[np.linspace(0, len(middles) - 1, 6).astype(int)].tolist()
        elif name in in_section:
            continue
        else:  # hidden in every view
            piece = next(piece for piece in unit.pieces if piece.part.name == name)
            points = [complex(on_paper(piece.bounds.mean(axis=0), side))]
        targets.setdefault(side, {})[str(numbers[name])] = points
    titles = {OPENED: "From +Y, without the housing"}
    sides = [
        SideView(side, titles.get(side, f"From {side_text(side)}"), choices[side][1])
        for side in SIDES
        if side in targets
    ]
    return Drawing.of_whole(
        "Assembly of the housing",
        mass,
        partial(_views, sides=sides, targets=targets),
        views.least_size(sides),
        tables=[*_order_tables(unit, numbers), *_torque_tables(view, unit, numbers)],
        notes=list(_notes(unit)),
        largest="A1",
    )


def _best_seen(part: str, pieces: Sequence[Piece], seen: Projection) -> np.ndarray:
    """The visible lines of that use of a part of which most is seen."""
    lengths = np.bincount(seen.owners, np.abs(np.diff(seen.lines))[:, 0], len(pieces))
    lengths *= [piece.part.name == part for piece in pieces]
    return seen.lines[(seen.owners == lengths.argmax()) & (lengths.max() > 0)]


def _views(
    view: View, sides: Sequence[SideView], targets: Mapping[str, Mapping[str, list[complex]]]
) -> Sketch:
    sketches = {side.side: side.drawn(view) for side in sides}
    for side in sides:
        points = view.scale * side.seen.lines.ravel()
        covered = shapely.multipoints(np.column_stack([points.real, points.imag])).convex_hull
        own = [(n, [view.scale * at for at in ats]) for n, ats in targets[side.side].items()]
        place_balloons(sketches[side.side], own, covered)
    return views.arranged(sides, sketches)


def _order_tables(unit: Unit, numbers: Mapping[str, int]) -> list[Sketch]:
    items, rows = {piece.name: numbers[piece.part.name] for piece in unit.pieces}, list[list[str]]()
    for text, steps in groupby(unit.housing.assembly_order, key=lambda step: step.text):
        own = [items[name] for step in steps for name in step.parts]
        rows.append([str(len(rows) + 1), text, runs(own)])
    return long_table(["Step", "Order of assembly", "Items"], rows, (1, 2))


def _torque_tables(view: View, unit: Unit, numbers: Mapping[str, int]) -> list[Sketch]:
    rows = []
    for screw in screws() if unit.housing.material != "printed" else ():
        start = f"ISO 4762 {screw.thread}x"
        if own := [numbers[p.name] for p in unit.machine.parts if p.designation.startswith(start)]:
            torque = TIGHTENING * screw.preload * screw.diameter / 1000
            rows.append([screw.thread, runs(own), view.units.text(torque, "N·m", int(torque < 10))])
    return long_table(["Screws", "Items", "Torque"], rows, (0,))


def _notes(unit: Unit) -> Iterator[str]:
    yield "The item numbers are those of the assembly's parts list. Assemble the shafts first."
    yield "Seal all joints with a liquid sealant. A gasket would change the bores and the end play."
    yield "Grease the seals' lips, and guard them from the keyseats. Lock all screws with adhesive."
    if unit.housing.material == "printed":
        yield "Tighten the screws only until their heads seat: printed threads and flanges creep."
    if unit.housing.shifters:
        yield "Screw each detent in until it clicks at every stop, and lock it with adhesive."
    yield "The shafts must turn freely by hand, in every speed. Fill with oil, and check for leaks."


def end_play_notes(view: View, unit: Unit, numbers: Mapping[str, int]) -> Iterator[str]:
    """How each shaft is located, and the shims that set its end play."""
    shims = [piece for piece in unit.pieces if piece.part.role == "shim"]
    located = []
    for shaft in view.design.shafts:
        back = unit.piece(shaft.name).pose.inverse
        own = [numbers[p.part.name] for p in shims if np.hypot(*(back @ p.pose).origin[:2]) < 1e-3]
        least = shaft.end_play or 0.0
        if own:
            yield (
                f"{shaft.name}: choose the shims {runs(own)} to leave {view.length(least)} to "
                f"{view.length(least + PLAY_RANGE)} of end play when cold, with the caps tight."
            )
        elif shaft.bearing_arrangement == "locating and free":
            located.append(shaft.name)
    if located:
        yield (
            f"{', '.join(located)}: one bearing is held and locates the shaft, with no shims. The "
            "others must be free to follow it as it grows."
        )
