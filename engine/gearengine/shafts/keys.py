"""Parallel keys (DIN 6885-1)."""

from dataclasses import dataclass

from gearengine.errors import InputError
from gearengine.tables import read_table


@dataclass(frozen=True)
class KeySize:
    """A key and its two grooves, in mm. Both depths count from the shaft's surface."""

    width: float
    height: float
    shaft_depth: float
    hub_depth: float
    min_length: float
    max_length: float


def key_size(shaft_diameter: float) -> KeySize:
    """The standard key for a shaft."""
    rows = read_table("gearengine.shafts", "din6885_keys")
    smallest, largest = float(rows[0]["d_over"]), float(rows[-1]["d_upto"])
    if not smallest <= shaft_diameter <= largest:
        raise InputError(
            f"DIN 6885 has no keyway for a bore of {shaft_diameter:g} mm: "
            f"it covers {smallest:g} to {largest:g} mm"
        )
    row = next(row for row in rows if shaft_diameter <= float(row["d_upto"]))
    return KeySize(*(float(row[c]) for c in ("b", "h", "t1_shaft", "t2_hub", "l_min", "l_max")))
