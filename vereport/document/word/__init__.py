"""The document as a Word file, with real styles, tables and equations."""

from .body import write

__all__ = ["write"]
