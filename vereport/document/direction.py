"""Finds right-to-left text, such as Hebrew or Arabic, so that it reorders nothing around it."""

import re
import unicodedata
from collections.abc import Iterator

# The patterns below match a string with one class for each character of the text: R (right to
# left), L (left to right), 0 (a digit), ' (a mark on a letter, or unseen), or the character itself.
_CLASSES = {"R": "R", "AL": "R", "L": "L", "EN": "0", "AN": "0", "NSM": "'", "BN": "'"}
_LINE = re.compile(r"\S(?:[^\n\t]*\S)?")
_QUOTED = re.compile(r"[^“”· ](?:[^“”·]*[^“”· ])?")  # the report's own marks round a user's words
_WORD = r"""(?:[R0][R0'%]*(?:[.,]0+%?)*|\([^L()]*\)|"R[^L"]*")"""
# A phrase takes in the number that ends it, but not one after a comma, a colon or a bracket.
_PHRASE = re.compile(rf"R[R0']*(?:[ /-]*(?!\([^R]*\)){_WORD}|[,.] ?R[R0']*)*")


def pieces(text: str) -> Iterator[tuple[str, bool]]:
    """The text in order, each piece with whether it runs from right to left.

    A line or a quotation that starts that way is one piece, with any Latin words in it, unless
    it is mostly Latin.
    """
    if text.isascii():
        yield text, False
        return
    classes = "".join(_CLASSES.get(unicodedata.bidirectional(each), each) for each in text)
    done = 0
    for line in _LINE.finditer(classes):
        for found in _rtl_matches(classes, line):
            if found.start() > done:
                yield text[done : found.start()], False
            yield text[found.start() : found.end()], True
            done = found.end()
    if done < len(text):
        yield text[done:], False


def _rtl_matches(classes: str, line: re.Match[str]) -> Iterator[re.Match[str]]:
    """What runs from right to left in a line: all of it, or else quotations, or else phrases."""
    if _is_wholly_rtl(line[0]):
        yield line
        return
    for quoted in _QUOTED.finditer(classes, *line.span()):
        if _is_wholly_rtl(quoted[0]):
            yield quoted
        else:
            yield from _PHRASE.finditer(classes, *quoted.span())


def _is_wholly_rtl(classes: str) -> bool:
    """Whether a single text starts right to left, and has at least a third of such letters."""
    letters = re.sub("[^RL]", "", classes)
    is_single_text = "·" not in classes and not classes.startswith("“")
    return is_single_text and letters.startswith("R") and 3 * letters.count("R") >= len(letters)


def isolated(text: str) -> str:
    """The text with Unicode's isolates round each piece that runs from right to left."""
    return "".join(f"\u2067{piece}\u2069" if is_rtl else piece for piece, is_rtl in pieces(text))
