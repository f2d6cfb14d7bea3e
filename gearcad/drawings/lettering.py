"""Text on a drawing, and the room that it takes. Lengths are mm on paper."""

from dataclasses import dataclass
from functools import cache
from unicodedata import category, east_asian_width

from reportlab.pdfbase.pdfmetrics import stringWidth

SIZE = 3.5
CAPITAL = 0.72
"""The height of a capital letter, in font sizes."""

SUBSCRIPT, SUBSCRIPT_DROP = 0.75, 0.2
"""A subscript's size, and how far it stands below the line, in font sizes."""


def helvetica(bold: bool) -> str:
    """The PDF name of the font."""
    return "Helvetica-Bold" if bold else "Helvetica"


def has_known_width(text: str) -> bool:
    """Whether Helvetica, and so Arial, has all letters of the text."""
    return all(letter.encode("cp1252", "ignore") or letter == "\N{MINUS SIGN}" for letter in text)


def text_width(text: str, size: float = SIZE, bold: bool = False) -> float:
    """The width of the text in Helvetica. Letters of other scripts are estimated."""
    return size * sum(_letter_width(letter, bold) for letter in text)


@cache
def _letter_width(letter: str, bold: bool) -> float:
    if has_known_width(letter):
        return stringWidth(letter, helvetica(bold), 1.0)
    if category(letter) == "Mn":  # a mark above or below another letter
        return 0.0
    return 1.0 if east_asian_width(letter) in "WF" else 0.72


@dataclass(frozen=True)
class Text:
    """One line of text. `at` is on the baseline, a share `anchor` (0, 0.5 or 1) of the way along.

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
    def width(self) -> float:
        subscript = text_width(self.subscript, SUBSCRIPT * self.size, self.bold)
        return text_width(self.text, self.size, self.bold) + subscript

    @property
    def corners(self) -> tuple[complex, complex]:
        """The lower left and upper right of its box."""
        width = self.width
        low = complex(-self.anchor * width, -0.15 * self.size)
        high = complex((1 - self.anchor) * width, 0.8 * self.size)
        if self.vertical:
            low, high = complex(-high.imag, low.real), complex(-low.imag, high.real)
        return self.at + low, self.at + high
