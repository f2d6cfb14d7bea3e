"""Hardness of steel on the Vickers, Brinell and Rockwell C scales."""

from dataclasses import dataclass

import numpy as np

BRINELL_PER_VICKERS = 0.95
ROCKWELL_C = {
    **{20: 238, 25: 266, 30: 302, 35: 345, 40: 392, 45: 446, 50: 513},
    **{52: 544, 55: 595, 58: 653, 60: 697, 62: 746, 65: 832, 68: 940},
}
"""HV for each HRC (ASTM E140, table 1)."""

CONVERSION_ERROR = 0.02
"""The share by which a converted hardness is uncertain: ISO 6336-5 takes 58 HRC for 660 HV."""


@dataclass(frozen=True)
class Hardness:
    """A hardness in "HV", "HB" or "HRC"; an empty `scale` is the material's usual one."""

    value: float
    scale: str = ""

    def on(self, scale: str) -> float:
        """The value in HV or in HB."""
        if self.scale in ("", scale):
            return self.value
        if self.scale == "HRC":
            vickers = float(np.interp(self.value, list(ROCKWELL_C), list(ROCKWELL_C.values())))
        else:
            vickers = self.value / BRINELL_PER_VICKERS if self.scale == "HB" else self.value
        return vickers if scale == "HV" else vickers * BRINELL_PER_VICKERS


def usual_scale(group: str) -> str:
    """The scale on which ISO 6336-5 lists a group of materials."""
    return "HB" if group == "St" else "HV"


def brinell(hardness: Hardness, group: str) -> float:
    """The hardness in HB of a material of a group."""
    return Hardness(hardness.value, hardness.scale or usual_scale(group)).on("HB")
