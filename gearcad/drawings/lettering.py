"""Text on a drawing, and the room that it takes. Lengths are mm on paper."""

from dataclasses import dataclass
from unicodedata import east_asian_width

from gearcad.writers.markup import xml_text

FONTS = "Arial, Helvetica, Liberation Sans, sans-serif"
"""All three have the same widths."""

SIZE = 3.5
CAPITAL = 0.72
"""The height of a capital letter, in font sizes."""

WIDTHS = {
    **dict.fromkeys(" .,:;/!'|fijltI", 0.28),
    **dict.fromkeys("r()-°", 0.36),
    **dict.fromkeys("ckszxyvJ", 0.5),
    **dict.fromkeys("0123456789abdeghnopquL", 0.56),
    **dict.fromkeys("mMW%@", 0.9),
}
"""In font sizes. Other letters count as wide capitals."""

SUBSCRIPT = 0.75


def text_width(text: str, size: float = SIZE) -> float:
    return size * sum(
        WIDTHS.get(letter) or (1.0 if east_asian_width(letter) in "WF" else 0.72) for letter in text
    )


def size_to_fit(text: str, width: float, size: float) -> float:
    return min(size, width / text_width(text or " ", 1.0))


@dataclass(frozen=True)
class Text:
    """`at` is on the baseline, a share `anchor` (0, 0.5 or 1) of the way along the text.

    Vertical text reads from the right. `masked` text breaks the lines that pass behind it.
    """

    at: complex
    text: str
    size: float = SIZE
    anchor: float = 0.5
    vertical: bool = False
    bold: bool = False
    masked: bool = False
    subscript: str = ""

    @property
    def corners(self) -> tuple[complex, complex]:
        """The lower left and upper right of its box."""
        width = text_width(self.text, self.size) * (1.08 if self.bold else 1.0)
        width += text_width(self.subscript, SUBSCRIPT * self.size)
        low = complex(-self.anchor * width, -0.15 * self.size)
        high = complex((1 - self.anchor) * width, 0.8 * self.size)
        if self.vertical:
            low, high = complex(-high.imag, low.real), complex(-low.imag, high.real)
        return self.at + low, self.at + high

    def mask(self) -> str:
        low, high = self.corners
        return (
            f'<rect x="{low.real:.2f}" y="{-high.imag:.2f}" width="{(high - low).real:.2f}" '
            f'height="{(high - low).imag:.2f}"/>'
        )

    def svg(self) -> str:
        x, y = f"{self.at.real:.2f}", f"{-self.at.imag:.2f}"
        anchor = ("start", "middle", "end")[round(2 * self.anchor)]
        options = f' transform="rotate(-90 {x} {y})"' if self.vertical else ""
        options += ' font-weight="bold"' if self.bold else ""
        content = xml_text(self.text)
        if self.subscript:
            content += (
                f'<tspan dy="{0.2 * self.size:.2f}" font-size="{SUBSCRIPT * self.size:.2f}">'
                f"{xml_text(self.subscript)}</tspan>"
            )
        return (
            f'<text x="{x}" y="{y}" font-size="{self.size:.2f}" text-anchor="{anchor}"{options}>'
            f"{content}</text>"
        )
