"""The designs. Each module here holds one, as ``DESIGN``; ``core`` is what they share. Private."""

import importlib
import pkgutil
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .core.design import Design

NAMES = tuple(sorted({module.name for module in pkgutil.iter_modules(__path__)} - {"core"}))


def find(name: str) -> "Design":
    """The design of that name, imported on first use."""
    return importlib.import_module(f"{__name__}.{name}").DESIGN
