"""The designs. Each module here holds one, as ``DESIGN``. Private."""

import importlib
import pkgutil
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..model.design import Design

NAMES = tuple(sorted(module.name for module in pkgutil.iter_modules(__path__)))


def in_order_of_choice() -> list["Design"]:
    """Every design, with the common ones first."""
    return sorted(map(find, NAMES), key=lambda design: not design.is_common)


def find(name: str) -> "Design":
    """The design of that name, imported on first use."""
    return importlib.import_module(f"{__name__}.{name}").DESIGN
