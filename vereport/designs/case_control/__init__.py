"""Effectiveness from the odds of vaccination in cases and controls, test-negative ones too."""

from .declaration import DESIGN

__all__ = ["DESIGN"]
