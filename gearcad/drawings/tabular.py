"""Ruled tables and numbered notes."""

from collections.abc import Collection, Sequence
from itertools import accumulate

from gearcad.drawings.sketch import CAPITAL, THICK, THIN, Sketch, text_width
from gearcad.drawings.symbols import BOX, Tolerance, frame
from gearcad.drawings.view import View

SIZE = 3.0
ROW = 5.0
PADDING = 1.2
WIDER_FONT = 1.2
"""Room for DejaVu Sans or Verdana, in a viewer that does not scale SVG text to its stated width."""

LONGEST_TABLE = 48
"""Rows; a longer list goes on in another table."""

Row = Sequence[str]


def table(
    rows: Sequence[Row],
    *,
    left_aligned: Collection[int] = (0,),
    symbols: int | None = None,
    breaks: Collection[int] = (),
) -> Sketch:
    """A ruled table whose first row is the heading, with a thick line above each row in `breaks`.

    In the column `symbols`, what follows _ is a subscript.
    """
    sketch = Sketch()
    widths = [
        max(WIDER_FONT * text_width(cell, SIZE, row == 0) for row, cell in enumerate(column))
        + 2 * PADDING
        for column in zip(*rows, strict=True)
    ]
    edges, height = [0.0, *accumulate(widths)], ROW * len(rows)
    for number, row in enumerate(rows):
        top = -1j * ROW * number
        sketch.line([top, top + edges[-1]], THICK if number == 1 or number in breaks else THIN)
        for column, cell in enumerate(row):
            anchor = 0.0 if column in left_aligned else 0.5
            x = edges[column] + PADDING + anchor * (widths[column] - 2 * PADDING)
            text, _, subscript = cell.partition("_") if column == symbols else (cell, "", "")
            at = top + complex(x, -(ROW + CAPITAL * SIZE) / 2)
            sketch.text(at, text, size=SIZE, anchor=anchor, bold=number == 0, subscript=subscript)
    for x in edges[1:-1]:
        sketch.line([x, complex(x, -height)])
    sketch.box(complex(0, -height), edges[-1])
    return sketch


def long_table(heading: Row, rows: Sequence[Row], left_aligned: Collection[int]) -> list[Sketch]:
    """As many tables as the rows need; none if there is no row."""
    return [
        table([heading, *rows[start : start + LONGEST_TABLE]], left_aligned=left_aligned)
        for start in range(0, len(rows), LONGEST_TABLE)
    ]


def frames_table(view: View, rows: Sequence[tuple[str, Sequence[Tolerance]]]) -> Sketch:
    """A table of features in words, each with its tolerance frames side by side."""
    sketch, heading, pitch = Sketch(), "Geometric tolerances", BOX + 2
    indent = WIDER_FONT * max(text_width(text, SIZE) for text in (heading, *dict(rows))) + PADDING
    sketch.text(
        complex(PADDING, (ROW - CAPITAL * SIZE) / 2), heading, size=SIZE, anchor=0.0, bold=True
    )
    for number, (text, tolerances) in enumerate(rows):
        at = complex(indent, -(number + 0.5) * pitch)
        sketch.text(complex(PADDING, at.imag - CAPITAL * SIZE / 2), text, size=SIZE, anchor=0.0)
        for tolerance in tolerances:
            sketch.add(own := frame(view, tolerance), at)
            at += own.right
    right = max(sketch.right, indent) + PADDING
    for number in range(len(rows)):
        sketch.line([complex(x, -number * pitch) for x in (0, right)], THIN if number else THICK)
    sketch.box(-1j * pitch * len(rows), complex(right, ROW))
    return sketch


def numbered(notes: Sequence[str], width: float) -> Sketch:
    """Notes, wrapped to a width."""
    sketch, y, indent = Sketch(), 0.0, 6.0
    for number, note in enumerate(notes, 1):
        sketch.text(1j * y, f"{number}.", size=SIZE, anchor=0.0)
        lines, taken = [""], 0.0
        for word in note.split():
            taken += (more := text_width(f" {word}", SIZE))
            if lines[-1] and taken > width - indent:
                lines.append("")
                taken = more
            lines[-1] = f"{lines[-1]} {word}".lstrip()
        for line in lines:
            sketch.text(complex(indent, y), line, size=SIZE, anchor=0.0)
            y -= 0.9 * ROW
    return sketch
