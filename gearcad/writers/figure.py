"""Save a plot in the format that its file name asks for."""

from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from gearengine.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

UNDATED: dict[str, dict[str, None]] = {
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
    "png": {},
}
"""The formats, each with the metadata that would make two equal plots differ."""


def figure_bytes(figure: "Figure", file_format: str) -> bytes:
    """The same figure always gives the same bytes."""
    import matplotlib

    stream = BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "gearcad"}):
        figure.savefig(stream, format=file_format, dpi=150, metadata=UNDATED[file_format])
    return stream.getvalue()


def save_figure(figure: "Figure", path: Path) -> None:
    file_format = path.suffix.lower().lstrip(".")
    if file_format not in UNDATED:
        raise InputError(f"{path}: the name of a plot must end in .{', .'.join(UNDATED)}")
    content = figure_bytes(figure, file_format)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
