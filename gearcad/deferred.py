"""Put off the import of large libraries that other libraries ask for, and a build never uses."""

import sys
from importlib import import_module
from types import ModuleType

UNUSED = ("vtk", "networkx")
"""The CAD kernel imports all of vtk, for its viewers; and trimesh imports networkx."""


class _Deferred(ModuleType):
    """Stands in for a library, and imports it only if one of its names is asked for."""

    def __getattr__(self, name: str) -> object:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(import_module(self.__name__), name)


def defer_libraries() -> None:
    """Have each imported only once it is used. This is for gearcad's own processes alone."""
    for name in UNUSED:
        sys.modules.setdefault(name, _Deferred(name))
