"""The workbench, with its menu and its toolbar."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from . import design, process
from .errors import GearcadError

GEAR = {"gear": {"teeth": 21, "module": 2, "face_width": 10}}
PAIR = {"pair": {"teeth": [21, 40], "module": 2, "face_width": 10}}


@dataclass
class Command:
    """An entry of the menu. A `GearcadError` from `run` is shown in a message box."""

    text: str
    tooltip: str
    icon: str
    run: Callable[[], None]
    is_active: Callable[[], bool] = lambda: True

    def GetResources(self) -> dict[str, str]:
        icon = str(Path(__file__).with_name(f"{self.icon}.svg"))
        return {"MenuText": self.text, "ToolTip": self.tooltip, "Pixmap": icon}

    def IsActive(self) -> bool:
        return self.is_active()

    def Activated(self) -> None:
        try:
            self.run()
        except GearcadError as error:
            box = QtGui.QMessageBox(FreeCADGui.getMainWindow())
            box.setWindowTitle("gearcad")
            box.setTextFormat(QtCore.Qt.PlainText)
            box.setText(str(error))
            box.open()


def _insert(source: Any) -> None:
    """Insert a design as one step of undo, and select it so that its keys show."""
    document = FreeCAD.ActiveDocument or FreeCAD.newDocument()
    document.openTransaction("Insert gears")
    try:
        feature = design.insert(source, document)
    finally:
        document.commitTransaction()
    FreeCADGui.Selection.clearSelection()
    FreeCADGui.Selection.addSelection(feature)
    FreeCADGui.SendMsgToActiveView("ViewFit")


def _insert_template() -> None:
    names = {f"{name}: {summary}": name for name, summary in process.ask("list_templates").items()}
    window = FreeCADGui.getMainWindow()
    choice, is_chosen = QtGui.QInputDialog.getItem(
        window, "gearcad", "Template", [*names], 0, False
    )
    if is_chosen:
        _insert(names[choice])


def _insert_file() -> None:
    window, files = FreeCADGui.getMainWindow(), "Design files (*.toml *.json)"
    path, _ = QtGui.QFileDialog.getOpenFileName(window, "Insert a design file", "", files)
    if path:
        _insert(path)


def _selected_design() -> Any:
    """The one design that is selected, by itself or by its parts; else None."""
    owners = {getattr(one, "Design", one) for one in FreeCADGui.Selection.getSelection()}
    designs = [one for one in owners if isinstance(getattr(one, "Proxy", None), design.Design)]
    return designs[0] if len(designs) == 1 else None


def _build() -> None:
    feature, window = _selected_design(), FreeCADGui.getMainWindow()
    if folder := QtGui.QFileDialog.getExistingDirectory(window, "Build in a sub-folder of"):
        report = design.build(feature, folder) / "report.html"
        QtGui.QDesktopServices.openUrl(QtCore.QUrl.fromLocalFile(str(report)))


COMMANDS = {
    "Gearcad_Gear": Command("Gear", "Insert one gear", "gear", lambda: _insert(GEAR)),
    "Gearcad_Pair": Command("Pair", "Insert two gears in mesh", "pair", lambda: _insert(PAIR)),
    "Gearcad_Template": Command(
        "Template...", "Insert one of gearcad's templates", "template", _insert_template
    ),
    "Gearcad_File": Command("Design file...", "Insert a design file", "file", _insert_file),
    "Gearcad_Build": Command(
        "Build checked files...",
        "Export the selected design, measure its files, and open its report",
        "build",
        _build,
        lambda: _selected_design() is not None,
    ),
}


class GearcadWorkbench(FreeCADGui.Workbench):
    MenuText = "gearcad"
    ToolTip = "Gears, pairs and gearboxes"
    Icon = design.ICON

    def Initialize(self) -> None:
        for name, command in COMMANDS.items():
            FreeCADGui.addCommand(name, command)
        self.appendToolbar("gearcad", [*COMMANDS])
        self.appendMenu("gearcad", [*COMMANDS])

    def Activated(self) -> None:
        with suppress(GearcadError):  # the first command will show it
            process.start()

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"


def register() -> None:
    """Add the workbench to FreeCAD's list."""
    FreeCADGui.addWorkbench(GearcadWorkbench())
