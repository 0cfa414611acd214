"""The text at the top of each page of the PDF and the Word file."""

from .blocks import Document
from .text_width import measure

_GAP = 12  # points between the header's two sides
_MOST_CHARACTERS = 56  # fewer than style.typ would cut
_FEWEST_CHARACTERS_OF_NAME = 6


def running_head(document: Document) -> str:
    """The header's left side, shortened to share one line with its right. The version stays."""
    room = document.text_width - _GAP - measure(document.kind)

    def fits(text: str) -> bool:
        return measure(text) <= room and len(text) <= _MOST_CHARACTERS

    whole = " ".join(document.running.split())
    if fits(whole):
        return whole
    # A stored notebook holds the name and the version only as this one string.
    name, separator, version = whole.rpartition(" · ")
    ending = f"…{separator}{version}"
    if not separator or not fits(name[:_FEWEST_CHARACTERS_OF_NAME] + ending):
        name, ending = whole, "…"
    name = name[:_MOST_CHARACTERS]
    while name and not fits(name + ending):
        name = name[:-1]
    return name.rstrip() + ending
