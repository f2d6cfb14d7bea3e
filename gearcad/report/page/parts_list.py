"""The parts list of `bom.csv`, with each part's bore."""

import csv
from pathlib import Path

from gearcad.display import Units
from gearcad.report.page.tables import MOST_UNFOLDED, Chapter, TextRow, TextTable
from gearengine.machine.model import Machine
from gearengine.machine.parts import AnyPart, Part


def parts_chapter(folder: Path, machine: Machine, units: Units) -> Chapter:
    """A row for each part, from the `bom.csv` in a folder."""
    with (folder / "bom.csv").open(encoding="utf-8-sig", newline="") as stream:
        items = list(csv.DictReader(stream))
    header = ("Part", "Material or designation", f"Bore, {units.label('mm')}", "Quantity")
    rows = []
    for part, item in zip(machine.parts, items, strict=True):
        stock = item["designation"] or item["material"]
        rows.append(TextRow([part.name, stock, _bore(part, units), item["quantity"], item["mass"]]))
    folded = len(rows) > 2 * MOST_UNFOLDED
    mass = f"Mass of one, {units.label('kg')}"
    title = f"All {len(rows)} parts" if folded else ""
    return Chapter("Parts", [TextTable(title, (*header, mass), rows, 3, folded=folded)])


def _bore(part: AnyPart, units: Units) -> str:
    if not isinstance(part, Part) or (bore := part.bore) is None:
        return ""

    def size(*lengths: float) -> str:
        return " \N{MULTIPLICATION SIGN} ".join(f"{units.convert(n, 'mm'):.6g}" for n in lengths)

    if splines := bore.splines:
        diameters = size(splines.minor_diameter, splines.major_diameter)
        return f"{diameters}, {splines.count} splines"
    if bore.keyway:
        width, depth = bore.keyway.width, bore.keyway.depth
        return f"{size(bore.diameter)}, keyway {size(width)} wide and {size(depth)} deep"
    if bore.flat:
        return f"{size(bore.diameter)}, flat {size(bore.flat)} from the axis"
    return f"{size(bore.diameter)} across flats" if bore.hexagonal else size(bore.diameter)
