"""The published spur pair of loaded contact, as a design file."""

import json
import math
from pathlib import Path

KORTA = json.loads((Path(__file__).parent / "cases/contact_korta_mundo_2017_fe.json").read_bytes())


def korta_pair(relief="unmodified"):
    """The [pair] of Korta and Mundo's gears, with one of their reliefs."""
    given = KORTA["inputs"]
    module, alpha = given["module_mm"], math.radians(given["pressure_angle_deg"])
    diameter, thinning = (
        module * given["teeth"][0],
        given["tooth_thickness_mm"] - math.pi * module / 2,
    )
    cut_shift = thinning / (2 * module * math.tan(alpha))
    pair = {
        "teeth": given["teeth"],
        "module": module,
        "face_width": given["face_width_mm"],
        "center_distance": given["centre_distance_mm"],
        "shift": 0,
        "thickness_allowance": thinning,
        "tip_diameter": given["tip_diameter_mm"],
        "dedendum": (diameter - given["root_diameter_mm"]) / (2 * module) + cut_shift,
        "root_radius": given["tool_tip_radius_coeff"],
    }
    depth, start = given["reliefs"][relief]
    if depth:
        base, tip = diameter / 2 * math.cos(alpha), given["tip_diameter_mm"] / 2
        length = math.sqrt(tip**2 - base**2) - math.sqrt(start**2 - base**2)
        pair |= {"tip_relief": depth / 1000, "tip_relief_length": length}
    return pair
