"""Text for XML files."""

import re
from html import escape

UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """With a space for each character that XML or UTF-8 cannot hold, or that breaks a line."""
    return UNPRINTABLE.sub(" ", text)


def xml_text(text: str) -> str:
    """Safe both between tags and in a quoted attribute."""
    return escape(printable(text))
