"""FreeCAD runs this file when it starts, with or without a window."""

import FreeCAD
from gearcad_workbench.design import ProxyRestorer

FreeCAD.addDocumentObserver(ProxyRestorer())
