"""How far a measurement may be from the claim, in multiples of the mesh tolerance.

Each is the number of meshed surfaces that the measurement lies between.
"""

RADIUS = 1
DIAMETER = 2
WIDTH = 2
CLEARANCE = 2
OVERLAP = 2

FLANK = 2
"""The flank, and the flanks from which the teeth's phase was found."""

THICKNESS = 4
"""Two flanks, which the tip circle crosses at up to 60 degrees from the normal."""

BACKLASH = 4
"""Two flanks on each of two gears."""

STEADY_GAP = 2
"""A flank of each gear, which lies on the true one in one position and off it in another."""

MARKING = 2
"""The two flanks. Within this of the least gap, they count as touching."""

SURFACE = 2
"""The triangles, and the solid from which they were taken: at the finest tolerance it is as far
from the exact curves."""
