"""The sheet: its size and scale, frame, title block, and where views, tables and notes go."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

from gearcad.drawings import tabular
from gearcad.drawings.dimensions import center_line
from gearcad.drawings.limits import limits_tables
from gearcad.drawings.sketch import FINE, HEAVY, Page, Sketch, text_width
from gearcad.drawings.view import SCALES, View
from gearcad.writers.bom import Item, mass_text


class Paper(NamedTuple):
    """A size of ISO 216 in landscape, mm."""

    name: str
    width: float
    height: float


PAPERS = (
    Paper("A4", 297, 210),
    Paper("A3", 420, 297),
    Paper("A2", 594, 420),
    Paper("A1", 841, 594),
    Paper("A0", 1189, 841),
)
FILING_MARGIN, MARGIN = 20.0, 10.0
BLOCK_WIDTH, BLOCK_HEIGHT = 180.0, 36.0
CLEAR = 6.0
"""Between the views and anything else."""


@dataclass(frozen=True)
class Drawing:
    """A drawing's views, title block, tables and notes. `size` is the views' least true size."""

    views: Callable[[View], Sketch]
    size: complex
    title: str
    item: str
    quantity: str
    material: str
    mass: str
    tables: Sequence[Sketch] = ()
    notes: Sequence[str] = ()
    largest: str = "A2"

    @classmethod
    def of_part(
        cls, view: View, item: Item, views: Callable[[View], Sketch], size: complex, **more: Any
    ) -> Self:
        """The drawing of an item of the parts list. `more` has its tables, notes and paper."""
        facts = (
            str(item.number),
            str(item.quantity),
            item.material.name,
            mass_with_unit(item.mass, view),
        )
        return cls(views, size, item.part.name, *facts, **more)

    @classmethod
    def of_whole(
        cls, title: str, mass: str, views: Callable[[View], Sketch], size: complex, **more: Any
    ) -> Self:
        """A drawing of the whole design."""
        return cls(views, size, title, "", "1", "see the parts list", mass, **more)


def mass_with_unit(mass: float, view: View) -> str:
    """A mass in kg, as a title block gives it."""
    return f"{mass_text(mass, view.units)} {view.units.label('kg')}"


def render(drawing: Drawing, view: View) -> Page:
    """The page: the smallest paper that takes the views in full size, and its largest scale."""
    notes = tabular.numbered(drawing.notes, BLOCK_WIDTH - 4)
    drawn: dict[float, Sketch] = {}
    limits: list[Sketch] = []
    for paper, scale in _choices(drawing):
        corners, areas = _layout(paper, [*drawing.tables, *limits], notes)
        if not any(_has_room(area, scale * drawing.size) for area in areas):
            continue
        if scale not in drawn:
            drawn[scale] = drawing.views(replace(view, scale=scale))
        if not limits and (limits := limits_tables(view)):  # known once the views are drawn
            corners, areas = _layout(paper, [*drawing.tables, *limits], notes)
        for low, high in areas:
            views = drawn[scale]
            if _has_room((low, high), complex(views.width, views.height)):
                page = Sketch()
                far = complex(paper.width - MARGIN, paper.height - MARGIN)
                page.box(complex(FILING_MARGIN, MARGIN), far, HEAVY)
                for block, corner in zip([notes, *drawing.tables, *limits], corners, strict=True):
                    page.place(block, corner)
                page.place(views, (low + high + complex(-views.width, views.height)) / 2)
                corner = complex(paper.width - MARGIN - BLOCK_WIDTH, MARGIN)
                page.add(_title_block(drawing, replace(view, scale=scale), paper), corner)
                return Page(page, paper.width, paper.height, f"{view.design.name}: {drawing.title}")
    raise ArithmeticError(f"no paper takes the drawing of {drawing.title}")


def _choices(drawing: Drawing) -> Iterator[tuple[Paper, float]]:
    usual = PAPERS[1 : [paper.name for paper in PAPERS].index(drawing.largest) + 1]
    small = () if drawing.tables else PAPERS[:1]
    yield from ((paper, scale) for paper in (*small, *usual) for scale in SCALES if scale >= 1)
    yield from ((paper, scale) for scale in SCALES if 0.1 <= scale < 1 for paper in usual)
    yield from ((paper, scale) for scale in SCALES if scale < 1 for paper in PAPERS[2:])


def _has_room(area: tuple[complex, complex], size: complex) -> bool:
    spare = area[1] - area[0] - size
    return min(spare.real, spare.imag) >= 2 * CLEAR


def _layout(
    paper: Paper, lists: Sequence[Sketch], notes: Sketch
) -> tuple[list[complex], list[tuple[complex, complex]]]:
    """The upper left of the notes and of each table, and the areas that are left for the views."""
    left, right, top = FILING_MARGIN, paper.width - MARGIN, paper.height - MARGIN
    block_top = floor = MARGIN + BLOCK_HEIGHT
    if left + notes.width + CLEAR < right - BLOCK_WIDTH:
        corners = [complex(left + 3, MARGIN + 3 + notes.height)]
        floor = max(floor, corners[0].imag)
    else:
        block_top = floor = block_top + 2 + notes.height
        corners = [complex(right - BLOCK_WIDTH, block_top)]

    # Tables hang from the upper right corner, in as many columns as they need.
    edge = inner = right
    y = lowest = top
    for table in lists:
        for _ in range(2):
            foot = block_top if edge - table.width >= right - BLOCK_WIDTH else floor
            if y < top and y - table.height < foot + 2:
                edge, y = inner - CLEAR, top
        if y - table.height < foot or edge - table.width < left:
            return corners, []
        corners.append(complex(edge - table.width, y))
        inner, lowest = min(inner, edge - table.width), min(lowest, y - table.height)
        y -= table.height + CLEAR
    return corners, [
        (complex(left, floor), complex(inner, top)),
        (complex(left, floor), complex(right, lowest)),
    ]


def _title_block(drawing: Drawing, view: View, paper: Paper) -> Sketch:
    """Its lower left is the origin."""
    block = Sketch()
    names = ("Design", view.design.name, 65), ("Title", drawing.title, 115)
    facts = (
        ("Material", drawing.material, 65),
        ("Mass", drawing.mass, 35),
        ("Quantity", drawing.quantity, 20),
        ("Item", drawing.item, 20),
        ("Made with", "gearcad", 40),
    )
    conventions = (
        ("General tolerances", "ISO 2768-mK", 38),
        ("Dimensions in", "inches" if view.units.inch else "mm", 27),
        ("Scale", view.scale_text, 35),
        ("Sheet", paper.name, 20),
        ("Projection", "first angle", 60),
    )
    top = BLOCK_HEIGHT
    for height, cells in ((14, names), (11, facts), (11, conventions)):
        x = 0.0
        for label, value, width in cells:
            block.box(complex(x, top - height), complex(x + width, top), FINE)
            block.text(complex(x + 1.5, top - 3), label, size=2.2, anchor=0.0)
            bold = label == "Title"
            size = min(6.0 if bold else 4.0, (width - 3) / (text_width(value, 1.0, bold) or 1.0))
            baseline = complex(x + 1.5, top - height + 2.3)
            block.text(baseline, value, size=size, anchor=0.0, bold=bold)
            x += width
        top -= height
    block.add(_first_angle_symbol(), complex(BLOCK_WIDTH - 29, 5.5))
    block.box(0, complex(BLOCK_WIDTH, BLOCK_HEIGHT), HEAVY)
    return block


def _first_angle_symbol() -> Sketch:
    """A cone, and on the side of its wide end the view of its narrow one (ISO 5456-2)."""
    symbol = Sketch()
    symbol.polygon([-1.75j, 7 - 3.5j, 7 + 3.5j, 1.75j], FINE)
    for radius in (1.75, 3.5):
        symbol.circle(15, radius, FINE)
    center_line(symbol, 1, 17.5)
    symbol.line([15 - 4.5j, 15 + 4.5j])
    return symbol
