"""A window that shows what gearcad is doing, and lets the user cancel it."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import FreeCAD

from .errors import GearcadError

DELAY = 1.0
"""Seconds before the window shows."""


@contextmanager
def progress_window() -> Iterator[Callable[[str], None]]:
    """Yield a function that shows a step, and raises `GearcadError` once the user has cancelled."""
    if not FreeCAD.GuiUp:
        yield lambda step: None
        return
    import FreeCADGui
    from PySide import QtGui

    window = QtGui.QProgressDialog("", "Cancel", 0, 0, FreeCADGui.getMainWindow())
    window.setWindowTitle("gearcad")
    window.setModal(True)
    window.reset()  # or it would show by itself, even after the work is done
    start = time.monotonic()

    def waiting(step: str) -> None:
        if time.monotonic() - start < DELAY:
            return
        window.setLabelText(step)
        # Events are handled only behind a modal window, so nothing can change the document.
        window.show()
        QtGui.QApplication.processEvents()
        if window.wasCanceled() or not window.isVisible():
            raise GearcadError("cancelled")

    try:
        yield waiting
    finally:
        window.hide()
        window.deleteLater()
