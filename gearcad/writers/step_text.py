"""Work on the text of STEP files that the kernel has written."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate

REFERENCE = re.compile(rb"#(\d++)(?!')")
"""An entity's number, but not the kernel's name 'Context #1'."""

SOLID = b" = MANIFOLD_SOLID_BREP("
TOLERANCE = b" = UNCERTAINTY_MEASURE_WITH_UNIT("
STYLES = b"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION("

PRODUCT, ORIGIN = range(3, 11), range(11, 15)
"""The entities of a part's file that name it, and that give its frame."""

UNITS = 4
"""How many entities, of units and tolerance, follow a solid's context and end its run."""


@dataclass(frozen=True)
class Run:
    """A solid with its geometry, units and tolerance: entities `first` to `last` of a file.

    The kernel writes them in one run, from byte `start` to `end`, that refers to nothing else.
    """

    text: bytes
    start: int
    end: int
    first: int
    last: int


def solid_runs(text: bytes) -> Iterator[Run]:
    end = 0
    while (solid := text.find(SOLID, end)) >= 0:
        tolerance = text.index(TOLERANCE, solid)
        start, closing = (text.rindex(b"#", 0, place) for place in (solid, tolerance))
        end = text.index(b";", tolerance) + 1
        first, last = int(text[start + 1 : solid]), int(text[closing + 1 : tolerance])
        yield Run(text[start:end], start, end, first, last)


def with_solids(text: bytes, replacement: Callable[[Run], Run]) -> bytes:
    """A file with each solid exchanged for one from another file, and renumbered without gaps."""
    olds = list(solid_runs(text))
    news = [replacement(old) for old in olds]
    growth = (n.last - n.first - (o.last - o.first) for o, n in zip(olds, news, strict=True))
    firsts, shifts = [old.first for old in olds], [0, *accumulate(growth)]

    def moved(reference: re.Match[bytes]) -> bytes:
        number = int(reference[1])
        return b"#%d" % (number + shifts[bisect_left(firsts, number)])

    pieces, done = [], 0
    for old, new, shift in zip(olds, news, shifts, strict=False):
        pieces.append(REFERENCE.sub(moved, text[done : old.start]))
        pieces.append(_renumbered(new, old.first + shift))
        done = old.end
    return b"".join([*pieces, REFERENCE.sub(moved, text[done:])])


def _renumbered(run: Run, first: int) -> bytes:
    """Raises `KeyError` if the run refers to anything outside itself."""
    numbers = range(run.first, run.last + 1)
    renamed = {b"%d" % number: b"#%d" % (number - run.first + first) for number in numbers}
    pieces = REFERENCE.split(run.text)
    pieces[1::2] = map(renamed.__getitem__, pieces[1::2])
    return b"".join(pieces)


def continued(part: bytes, tree: bytes) -> bytes:
    """A part's file, unchanged, and then what an assembly of a stand-in for it has besides."""
    (solid,), (block,) = solid_runs(part), solid_runs(tree)
    entities, end = _entities(tree), part.rindex(b"ENDSEC;")
    # Both files open with the schema and an origin. The product precedes its solid.
    twins = {number: number for number in (1, 2, *ORIGIN)}
    twins |= dict(zip(range(block.first - len(PRODUCT), block.first), PRODUCT, strict=True))
    twins |= {block.first: solid.first, block.last - UNITS: solid.last - UNITS}
    category = b"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#%d))" % (block.first - 4)
    added = [
        number
        for number, body in entities.items()
        if number not in twins and not block.first <= number <= block.last and body != category
    ]
    renamed = twins | {old: new for new, old in enumerate(added, solid.last + 2)}
    text = b"".join(b"#%d = %s;\n" % (number, entities[number]) for number in added)
    return part[:end] + REFERENCE.sub(lambda r: b"#%d" % renamed[int(r[1])], text) + part[end:]


def _entities(text: bytes) -> dict[int, bytes]:
    """Each on one line, by its number."""
    found = re.findall(rb"^#(\d+) = (.*?);\r?$", text, re.S | re.M)
    return {int(number): re.sub(rb"\r?\n *", b"", body) for number, body in found}


def with_ordered_styles(text: bytes) -> bytes:
    """The kernel ends a file with the solids' colors, in the order of their memory addresses."""
    if (found := text.find(b" = " + STYLES)) < 0:
        return text
    start, end = text.rindex(b"#", 0, found), text.rindex(b"ENDSEC;")
    entities = _entities(text[start:end])

    def reached(number: int) -> list[int]:
        targets = map(int, REFERENCE.findall(entities.get(number, b"")))
        return [number, *(other for target in targets for other in reached(target))]

    styles = [reached(number) for number, body in entities.items() if body.startswith(STYLES)]
    styles.sort(key=lambda style: [number for number in style if number not in entities])
    order = dict.fromkeys(n for style in (*styles, entities) for n in style if n in entities)
    renamed = dict(zip(order, sorted(entities), strict=True))
    block = b"".join(b"#%d = %s;\n" % (number, entities[number]) for number in order)
    block = REFERENCE.sub(lambda ref: b"#%d" % renamed.get(int(ref[1]), int(ref[1])), block)
    return text[:start] + block + text[end:]
