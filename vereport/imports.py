"""Puts off the imports that libraries make for work that a report never asks of them.

Only the command line and its kernel do this. A program that imports vereport keeps its libraries
as they are.
"""

import importlib
import sys
from collections.abc import Callable
from importlib.machinery import PathFinder
from typing import Any

# SciPy touches every part of NumPy, and so loads them all.
NUMERICAL = ("numpy.f2py", "numpy.testing", "numpy.polynomial", "numpy.ctypeslib", "numpy.random")
# Each of these packages loads all its modules, though one or two will do.
JUPYTER = ("jupyter_client", "nbconvert", "nbconvert.exporters", "requests")


def defer(*names: str) -> None:
    """Run each package only when one of its names is first used. Submodules import as usual."""
    sys.meta_path.insert(0, _Deferring(names))


class _Deferring:
    """importlib's LazyLoader will not do, since importing a submodule would wake the package."""

    def __init__(self, names: tuple[str, ...]) -> None:
        self._names = names

    def find_spec(self, name: str, path: Any, target: Any = None) -> Any:
        spec: Any = PathFinder.find_spec(name, path) if name in self._names else None
        if spec:
            run = spec.loader.exec_module
            spec.loader.exec_module = lambda module: _put_off(module, run)
        return spec


def _put_off(module: Any, run: Callable[[Any], None]) -> None:
    def wake(name: str) -> Any:
        if name.startswith("__") and name not in ("__all__", "__version__"):
            raise AttributeError(name)
        if PathFinder.find_spec(inner := f"{module.__name__}.{name}", module.__path__):
            return importlib.import_module(inner)
        del module.__getattr__
        run(module)
        return getattr(module, name)

    module.__getattr__ = wake
