"""The sizes that each shaft of a box may have. Lengths in mm, torques in N·m."""

import math

from gearengine.elements.circlips import circlips
from gearengine.elements.shafts.stock import Stock, stocks, torsion_diameter
from gearengine.errors import InfeasibleError
from gearengine.synthesis.gearbox.box.planes import shaft_name
from gearengine.synthesis.gearbox.train import Train


def shaft_diameters(torques: tuple[float, ...]) -> tuple[float, ...]:
    """What each torque alone asks for, in whole millimeters. No shaft comes out thinner."""
    return tuple(float(math.ceil(torsion_diameter(torque))) for torque in torques)


def ladder(train: Train, shaft: int, torque: float, least: float) -> tuple[Stock, ...]:
    """In rising size. A shaft is splined if either of its stages shifts."""
    splined = any(len(stage.pairs) > 1 for stage in train.stages[max(shaft - 1, 0) : shaft + 1])
    known = [stock for stock in stocks(splined=splined) if stock.diameter in circlips()]
    needed = max(torsion_diameter(torque), least)
    if needed > known[-1].diameter:
        raise InfeasibleError(
            f"{shaft_name(shaft)} carries {torque:.5g} N·m and needs a diameter of {needed:.4g} "
            f"mm; {'splined' if splined else 'keyed'} shafts with circlips end at "
            f"{known[-1].diameter:g} mm, so use less power or a higher lowest speed"
        )
    return tuple(stock for stock in known if stock.diameter >= needed)
