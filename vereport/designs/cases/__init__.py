"""An event-driven trial, tested on the split of its cases, with or without interim analyses."""

from .declaration import DESIGN

__all__ = ["DESIGN"]
