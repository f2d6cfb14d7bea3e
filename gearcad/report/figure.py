"""Turn a matplotlib figure into a file's bytes, whatever matplotlib's settings are."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from gearcad.publishing.destination import FileState

if TYPE_CHECKING:
    from matplotlib.figure import Figure

UNDATED: dict[str, dict[str, None]] = {
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
    "png": {},
}
"""The formats, each with the metadata that would make two equal plots differ."""


@contextmanager
def default_style() -> Iterator[None]:
    """Use matplotlib's defaults while figures are made and saved; then restore the user's."""
    import matplotlib

    # The identifiers in an SVG file are hashes of numbers as numpy prints them.
    with matplotlib.rc_context(), np.printoptions(legacy=False):
        defaults = matplotlib.rcParamsDefault
        matplotlib.rcParams.update({key: defaults[key] for key in defaults if key != "backend"})
        matplotlib.rcParams["svg.hashsalt"] = "gearcad"
        yield


def figure_bytes(figure: "Figure", file_format: str) -> bytes:
    """Within `default_style`, the same figure always gives the same bytes."""
    stream = BytesIO()
    figure.savefig(stream, format=file_format, dpi=150, metadata=UNDATED[file_format])
    return stream.getvalue()


def recognize_plot(path: Path) -> FileState | None:
    """`UNVERIFIED` for an undated matplotlib plot, which the first release left unlisted."""
    content = path.read_bytes()
    is_dated = b"<dc:date>" in content or b"/CreationDate" in content
    return FileState.UNVERIFIED if b"Matplotlib v" in content and not is_dated else None
