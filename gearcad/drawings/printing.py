"""Pages as files: SVG, which prints true to scale at 100 %, and PDF with a bookmark for each."""

from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from unicodedata import east_asian_width

import numpy as np
from reportlab import rl_config
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfgen.canvas import Canvas

from gearcad.drawings.sketch import (
    SUBSCRIPT,
    SUBSCRIPT_DROP,
    Circle,
    Page,
    Polylines,
    Shape,
    Style,
    Text,
    has_known_width,
    helvetica,
    text_width,
)
from gearcad.writers.text import printable, xml_text

FONTS = "Arial, Helvetica, Liberation Sans, sans-serif"
"""All three have the same widths."""

STRAIGHT = 1e-4
"""An arc with a smaller bulge is drawn as a line."""

ROUND = 1
"""The PDF line join."""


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
        *(
            f"<{_svg_element(shape, at)} {_svg_attributes(style)}/>"
            for shape, style, at in page.shapes
        ),
        f'</g>\n<g font-family="{FONTS}">',
        *map(_svg_text, page.sketch.texts),
        "</g>\n</svg>\n",
    ]
    return "\n".join(lines)


def _svg_element(shape: Shape, at: complex) -> str:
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


def _svg_attributes(style: Style) -> str:
    attributes = [f'stroke-width="{style.width:g}"' if style.width else 'stroke="none"']
    if style.dashes:
        attributes.append(f'stroke-dasharray="{" ".join(f"{d:g}" for d in style.dashes)}"')
    if style.fill:
        attributes.append(f'fill="{style.fill}"')
    return " ".join(attributes)


def _svg_text(text: Text) -> str:
    x, y = f"{text.at.real:.2f}", f"{-text.at.imag:.2f}"
    anchor = ("start", "middle", "end")[round(2 * text.anchor)]
    options = f' transform="rotate(-90 {x} {y})"' if text.vertical else ""
    options += ' font-weight="bold"' if text.bold else ""
    # Another font is scaled to that width. With a subscript, some viewers would stretch the letter.
    if has_known_width(text.text) and not text.subscript:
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


def pages_pdf(pages: Iterable[Page], title: str) -> bytes:
    """The PDF file, whose bytes depend on nothing but the pages and the title."""
    before, rl_config.useA85 = rl_config.useA85, False  # ASCII85 is slow, and makes files larger
    try:
        canvas = Canvas("", invariant=True, pageCompression=True)
        canvas.setTitle(title)
        canvas.setCreator("gearcad")
        canvas.setAuthor("")
        canvas.setSubject("")
        for page in pages:
            _draw_page(canvas, page)
        return bytes(canvas.getpdfdata())
    finally:
        rl_config.useA85 = before


def _draw_page(canvas: Canvas, page: Page) -> None:
    canvas.setPageSize((page.width * mm, page.height * mm))
    canvas.bookmarkPage(key := f"page {canvas.getPageNumber()}")
    canvas.addOutlineEntry(printable(page.title), key)
    canvas.scale(mm, mm)
    canvas.setLineJoin(ROUND)
    current = None
    for shape, style, at in page.shapes:
        if style != current:
            canvas.setLineWidth(style.width)
            canvas.setDash(list(style.dashes))
            canvas.setFillColor(style.fill or "black")
            current = style
        _draw_shape(canvas, shape, style, at)
    canvas.setFillColor("black")
    for text in page.sketch.texts:
        _draw_text(canvas, text)
    canvas.showPage()


def _draw_shape(canvas: Canvas, shape: Shape, style: Style, at: complex) -> None:
    if isinstance(shape, Circle):
        center = shape.center + at
        canvas.circle(center.real, center.imag, shape.radius, bool(style.width), bool(style.fill))
        return
    # A path object would format each number in Python, at several times the cost.
    if isinstance(shape, Polylines):
        lines = (
            " l ".join(f"{p.real + at.real:.2f} {p.imag + at.imag:.2f}" for p in line)
            for line in shape.lines
        )
        end = " l h\n" if shape.closed else " l\n"
        path = "".join(line.replace(" l ", " m ", 1) + end for line in lines)
    else:
        contour = shape.subdivided(np.pi / 4)
        starts, bulges = contour.points + at, contour.bulges
        ends = np.roll(starts, -1)
        # The usual cubic for each arc, with its handles along the tangents.
        handles = (ends - starts) / 3 * (1 + np.outer([-1j, 1j], bulges)) ** 2
        numbers = np.column_stack([starts + handles[0], ends - handles[1], ends]).view(float)
        curves = "%.3f %.3f %.3f %.3f %.3f %.3f c\n" * len(ends) % tuple(numbers.ravel().tolist())
        path = f"{starts[0].real:.3f} {starts[0].imag:.3f} m\n{curves}h\n"
    paint = ("B*" if style.width else "f*") if style.fill else "S"
    canvas.addLiteral(path + paint)


def _draw_text(canvas: Canvas, text: Text) -> None:
    along = 1j if text.vertical else 1 + 0j
    start = text.at - text.anchor * text.width * along
    line = canvas.beginText(start.real, start.imag)
    if text.vertical:
        line.setTextTransform(0, 1, -1, 0, start.real, start.imag)
    for words, share, drop in ((text.text, 1, 0), (text.subscript, SUBSCRIPT, SUBSCRIPT_DROP)):
        # Helvetica has no minus sign.
        if words := printable(words).replace("\N{MINUS SIGN}", "\N{EN DASH}"):
            font, size = _font_for(words, text.bold), share * text.size
            line.setFont(font, size)
            if words.isascii() and not drop:
                line.textOut(words)
                continue
            room, width = text_width(words, size, text.bold), stringWidth(words, font, size)
            line.setHorizScale(100 * room / width if width > room else 100)
            line.setRise(-drop * text.size)
            line.textOut(words)
            line.setHorizScale(100)
            line.setRise(0)
    canvas.drawText(line)


@lru_cache(maxsize=4096)
def _font_for(words: str, bold: bool) -> str:
    """Helvetica and the East Asian fonts come with every PDF viewer; DejaVu Sans is embedded."""
    if all(letter.encode("cp1252", "ignore") or "α" <= letter <= "ω" for letter in words):  # noqa: RUF001
        return helvetica(bold)
    if any("가" <= letter <= "힣" for letter in words):
        return _registered("HYGothic-Medium")
    is_wide = any(east_asian_width(letter) in "WF" for letter in words)
    return _registered("STSong-Light" if is_wide else "gearcad-DejaVuSans")


@cache
def _registered(font: str) -> str:
    from reportlab.pdfbase.cidfonts import UnicodeCIDFont
    from reportlab.pdfbase.ttfonts import TTFont

    if "DejaVu" in font:
        matplotlib = find_spec("matplotlib")  # it ships the font, but is slow to import
        assert matplotlib and matplotlib.origin  # noqa: PT018
        fonts = Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf"
        registerFont(TTFont(font, fonts / "DejaVuSans.ttf"))
    else:
        registerFont(UnicodeCIDFont(font))
    return font
