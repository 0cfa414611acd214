"""Hebrew, Arabic and the like, kept from reordering the numbers and words around them."""

import re
import unicodedata
from collections.abc import Iterator

# Each character is R (right to left), L (left to right), 0 (a digit), or stands for itself.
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
        for found in _leftward(classes, line):
            if found.start() > done:
                yield text[done : found.start()], False
            yield text[found.start() : found.end()], True
            done = found.end()
    if done < len(text):
        yield text[done:], False


def _leftward(classes: str, part: re.Match[str]) -> Iterator[re.Match[str]]:
    letters = re.sub("[^RL]", "", part[0])
    is_one = "·" not in part[0] and not part[0].startswith("“")
    if letters.startswith("R") and 3 * letters.count("R") >= len(letters) and is_one:
        yield part
    elif part.re is _LINE:
        for quoted in _QUOTED.finditer(classes, *part.span()):
            yield from _leftward(classes, quoted)
    else:
        yield from _PHRASE.finditer(classes, *part.span())


def isolated(text: str) -> str:
    """The text with Unicode's isolates round each piece that runs from right to left."""
    return "".join(
        f"\u2067{piece}\u2069" if leftward else piece for piece, leftward in pieces(text)
    )
