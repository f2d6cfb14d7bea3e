"""FreeCAD runs this file when its window opens."""

from gearcad_workbench import commands

commands.register()
