"""The picture of the workbench, taken in FreeCAD on a virtual screen."""

import os
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

from gearcad.freecad.install import install_workbench
from generators.screenshots import save_picture

PREFERENCES = """<?xml version="1.0" encoding="UTF-8"?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp">
<FCParamGroup Name="Preferences">
  <FCParamGroup Name="General">
    <FCText Name="AutoloadModule">GearcadWorkbench</FCText>
  </FCParamGroup>
  <FCParamGroup Name="View">
    <FCBool Name="Gradient" Value="0"/><FCUInt Name="BackgroundColor" Value="4294967295"/>
    <FCBool Name="ShowNaviCube" Value="0"/><FCBool Name="UseAutoRotation" Value="0"/>
  </FCParamGroup>
</FCParamGroup>
</FCParamGroup></FCParamGroup></FCParameters>
"""

MACRO = """
import time

import FreeCAD, FreeCADGui
from PySide import QtCore, QtGui
from pivy import coin  # for the camera

import gearcad_workbench

def settle():
    for _ in range(40):
        QtGui.QApplication.processEvents()
        time.sleep(0.05)

def take():
    window = FreeCADGui.getMainWindow()
    try:
        window.showNormal()
        window.setGeometry(0, 0, 1300, 920)
        keys = gearcad_workbench.insert("pair-on-shafts")
        for dock in window.findChildren(QtGui.QDockWidget):
            dock.setVisible(dock.objectName() == "Combo View")
            if dock.isVisible():
                window.resizeDocks([dock], [520], QtCore.Qt.Horizontal)
                dock.findChild(QtGui.QSplitter).setSizes([170, 600])
        FreeCADGui.Selection.addSelection(keys)
        FreeCADGui.runCommand("Std_TreeSelection")
        FreeCADGui.activeView().viewIsometric()
        settle()
        FreeCADGui.activeView().fitAll()
        FreeCADGui.activeView().getCameraNode().scaleHeight(0.72)
        for table in window.findChildren(QtGui.QTreeView):
            table.resizeColumnToContents(0)
            if table.metaObject().className().endswith("PropertyEditor"):
                table.verticalScrollBar().setValue(table.sizeHintForRow(0) * 6)
        settle()
        QtGui.QApplication.primaryScreen().grabWindow(window.winId()).save("window.png")
        FreeCAD.closeDocument(keys.Document.Name)
    finally:
        QtGui.QApplication.exit()

QtCore.QTimer.singleShot(1000, take)
"""


def take(picture: Path) -> None:
    """Insert a template in a FreeCAD with fresh settings, and write the picture of its window."""
    if not (shutil.which("freecad") and shutil.which("xvfb-run")):
        raise SystemExit("the picture of the workbench needs freecad and xvfb-run on the PATH")
    with TemporaryDirectory() as folder:
        home = Path(folder)
        install_workbench(home / "Mod" / "gearcad")
        (home / "user.cfg").write_text(PREFERENCES, encoding="utf-8")
        (home / "macro.py").write_text(MACRO, encoding="utf-8")
        command = ["xvfb-run", "-a", "-s", "-screen 0 1400x1000x24", "freecad", "macro.py"]
        environment = os.environ | {"FREECAD_USER_HOME": folder}
        subprocess.run(command, cwd=home, env=environment, stdin=subprocess.DEVNULL, check=True)
        save_picture(Image.open(home / "window.png").convert("RGB"), picture)
