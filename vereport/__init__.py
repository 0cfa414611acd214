"""The sample-size appendix of a vaccine trial's statistical analysis plan.

Each design is a function that takes the study file's keys. The subpackages are private.
"""

from typing import Any

from . import designs
from .errors import RenderError, StudyError
from .version import VERSION as __version__

__all__ = ["RenderError", "Result", "Study", "StudyError", "__version__", "load_study", "render"]
__all__ += designs.NAMES


def __getattr__(name: str) -> Any:
    """Import the numerical libraries on first use, so that the command line starts at once."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import api

    found = api.design_function(name) if name in designs.NAMES else getattr(api, name)
    return globals().setdefault(name, found)


def __dir__() -> list[str]:
    return sorted(__all__)
