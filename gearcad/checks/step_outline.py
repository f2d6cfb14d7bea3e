"""Prove from its text that a STEP assembly repeats its parts' files, and take their solids out."""

import re
from collections.abc import Sequence

import numpy as np

REFERENCE = re.compile(rb"#(\d{1,18})")
DEFINITION = re.compile(rb"#(\d+)\s*=")

PART = re.compile(
    rb"(?P<geometry>.*;\n)#(?P<solid>\d+) = MANIFOLD_SOLID_BREP\('',#\d+\);\n(?P<product>.*)",
    re.DOTALL,
)
"""The entities of a part, in the order in which a build writes them."""

NOT_GEOMETRY = (b"PRODUCT", b"SHAPE", b"RELATIONSHIP", b"BREP", b"/*")
"""Entities with these words could add or move a solid, and a comment could hide some."""


def outline_of(assembly: bytes, parts: Sequence[bytes]) -> bytes | None:
    """The assembly with the point (n, 0, 0) in place of the solid of its nth part, from 1.

    None unless its entities start with those of the `parts`, each part's renumbered by one amount
    into a range of its own, and nothing else defines or refers to any of their geometry.
    """
    header, start, entities = assembly.partition(b"\nDATA;\n")
    kept, at, last, dropped = [header, start], 0, 0, []
    for number, file in enumerate(parts, 1):
        own = file.partition(b"\nDATA;\n")[2].rpartition(b"ENDSEC;")[0]
        expected, numbers = _renumbered(own, last)
        part = PART.fullmatch(expected)
        if not (part and entities.startswith(expected, at)):
            return None
        geometry, solid = part["geometry"], int(part["solid"])
        inside = numbers[: len(numbers) - len(REFERENCE.findall(expected, part.end("geometry")))]
        if any(word in geometry for word in NOT_GEOMETRY) or not inside:
            return None
        if not last < min(inside) <= max(inside) < solid:
            return None
        dropped.append((last + 1, solid - 1))
        kept += [b"#%d = GEOMETRIC_SET('',(#%d));\n" % (solid, last + 1), part["product"]]
        kept.append(b"#%d = CARTESIAN_POINT('',(%d.,0.,0.));\n" % (last + 1, number))
        at, last = at + len(expected), max(numbers)
    outline = b"".join([*kept, entities[at:]])
    defined = DEFINITION.findall(outline)
    used = np.array(REFERENCE.findall(outline), np.int64)
    # Of the numbers that were dropped, only that of the point is left, which occurs twice.
    is_apart = all(np.count_nonzero((low <= used) & (used <= high)) == 2 for low, high in dropped)
    is_plain = len(set(map(int, defined))) == len(defined) and b"/*" not in outline
    return outline if is_apart and is_plain else None


def _renumbered(text: bytes, by: int) -> tuple[bytes, list[int]]:
    """The text with each entity's number raised, and those numbers in their order."""
    if not by:
        return text, list(map(int, REFERENCE.findall(text)))
    split = REFERENCE.split(text)
    numbers = [int(digits) + by for digits in split[1::2]]
    split[1::2] = [b"#%d" % moved for moved in numbers]
    return b"".join(split), numbers
