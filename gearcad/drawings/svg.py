"""A page as SVG. Printed at 100 %, it is true to scale."""

import numpy as np

from gearcad.drawings.lettering import SUBSCRIPT, SUBSCRIPT_DROP, Text, has_known_width
from gearcad.drawings.sketch import Circle, Page, Polylines, Shape, Style
from gearcad.writers.text import xml_text

FONTS = "Arial, Helvetica, Liberation Sans, sans-serif"
"""All three have the same widths."""

STRAIGHT = 1e-4
"""An arc with a smaller bulge is drawn as a line."""


def page_svg(page: Page) -> str:
    """The text of the SVG file."""
    width, height = f"{page.width:g}", f"{page.height:g}"
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="0 -{height} {width} {height}">',
        f"<title>{xml_text(page.title)}</title>",
        f"<style>@page {{ size: {width}mm {height}mm; margin: 0 }}</style>",
        f'<rect y="-{height}" width="{width}" height="{height}" fill="#fff"/>',
        '<g fill="none" fill-rule="evenodd" stroke="#000" stroke-linejoin="round">',
        *(f"<{_element(shape, at)} {_attributes(style)}/>" for shape, style, at in page.shapes),
        f'</g>\n<g font-family="{FONTS}">',
        *map(_text, page.sketch.texts),
        "</g>\n</svg>\n",
    ]
    return "\n".join(lines)


def _element(shape: Shape, at: complex) -> str:
    if isinstance(shape, Circle):
        center = shape.center + at
        return f'circle cx="{center.real:.2f}" cy="{-center.imag:.2f}" r="{shape.radius:.2f}"'
    if isinstance(shape, Polylines):
        lines = (
            " ".join(f"{p.real + at.real:.2f} {-p.imag - at.imag:.2f}" for p in line)
            for line in shape.lines
        )
        end = "Z" if shape.closed else ""
        return 'path d="' + "".join(f"M{line}{end}" for line in lines) + '"'
    points, bulges = shape.points + at, shape.bulges
    ends, curved = np.roll(points, -1), np.abs(bulges) > STRAIGHT
    radii = np.abs(ends - points) * (1 + bulges**2) / np.where(curved, 4 * np.abs(bulges), 1)
    # An arc of no radius is a line.
    rows = np.column_stack([radii * curved, radii * curved, bulges < 0, ends.real, -ends.imag])
    arcs = "A%.3f %.3f 0 0 %d %.3f %.3f" * len(rows) % tuple(rows.ravel().tolist())
    return f'path d="M{points[0].real:.3f} {-points[0].imag:.3f}{arcs}Z"'


def _attributes(style: Style) -> str:
    attributes = [f'stroke-width="{style.width:g}"' if style.width else 'stroke="none"']
    if style.dashes:
        attributes.append(f'stroke-dasharray="{" ".join(f"{d:g}" for d in style.dashes)}"')
    if style.fill:
        attributes.append(f'fill="{style.fill}"')
    return " ".join(attributes)


def _text(text: Text) -> str:
    x, y = f"{text.at.real:.2f}", f"{-text.at.imag:.2f}"
    anchor = ("start", "middle", "end")[round(2 * text.anchor)]
    options = f' transform="rotate(-90 {x} {y})"' if text.vertical else ""
    options += ' font-weight="bold"' if text.bold else ""
    if has_known_width(text.text + text.subscript):  # another font is then scaled to that width
        options += f' textLength="{text.width:.2f}" lengthAdjust="spacingAndGlyphs"'
    content = xml_text(text.text)
    if text.subscript:
        drop, size = SUBSCRIPT_DROP * text.size, SUBSCRIPT * text.size
        content += (
            f'<tspan dy="{drop:.2f}" font-size="{size:.2f}">{xml_text(text.subscript)}</tspan>'
        )
    return (
        f'<text x="{x}" y="{y}" font-size="{text.size:.2f}" text-anchor="{anchor}"{options}>'
        f"{content}</text>"
    )
