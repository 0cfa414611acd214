"""The guard on a name in a list of named things: it may be several names, or a table's row."""

import re
from collections import Counter

from .nodes import Node
from .readings import Reading
from .scalars import Unreadable, short

_SEPARATOR = re.compile(r"\s*(?:[,;|\n+&、，]|\band\b)\s*")
_FIGURE = re.compile(r"[-−]?(\d+[.,]\d+%?|\.\d+|\d+%)")  # with a point or a sign: no serotype
_RANGE = re.compile(r"(?P<stem>\D*[^\d./-])(?P<first>[1-9]) ?(-|–|to) ?(?P<last>[1-9]\d?)")
_SEROGROUPS = re.compile(r"(?P<stem>Men ?)(?P<letters>[ABCWXY]{2,})")
_HOW_MANY = re.compile(r"(\d{1,4})[ -]?(antigens|serotypes|strains|types|serogroups|valent)?", re.I)


def count_in(text: str) -> int | None:
    """How many things ``13`` or ``13 serotypes`` stands for; None if the text is no count."""
    found = _HOW_MANY.fullmatch(text.strip())
    return int(found[1]) if found else None


def as_list(text: str) -> str:
    """Several names in one text, rewritten as a list."""
    parts = [part for part in _SEPARATOR.split(text.strip()) if part]
    if len(parts) == 1:
        parts = _abbreviated(text.strip()) or text.split()
    return f"[{', '.join(parts)}]"


def doubt(node: Node, members: list[str], *, is_alone: bool, reading: Reading) -> str:
    """The warning that a name earns; empty if it earns none. A row of a table is refused.

    ``members`` are the keys that a named thing may have, and ``is_alone`` says that it is the
    only one in its list.
    """
    name = str(node.value)
    words = [word for word in re.split(r"[\s;|=:()]+|,(?!\d)|(?<!\d),", name) if word]
    figures = [word for word in words if _FIGURE.fullmatch(word)]
    whole_numbers = [word for word in words[1:] if word.isdigit()]
    if figures or "\t" in name:
        cause = f"{short(name)} is one name, so no number in it is used."
        remedy = as_mapping(words[0] if words else "…", members)
        is_surely_a_row = "\t" in name or len(figures) + len(whole_numbers) > 1
        if is_surely_a_row and reading.guards_kinds:
            raise Unreadable(cause, remedy)
        return f"{cause} {remedy}"
    if name in ("True", "False"):
        return f"{name} is a name here. If it was typed as NO, ON or the like, put it in quotes."
    if is_alone and (count := count_in(name)) and count > 1:
        return (
            f"{name} is read as the name of one antigen. For {count} that are alike, write "
            f"antigens: {count}, without brackets."
        )
    if _holds_several(name, is_alone):
        return f"{short(name)} is read as one name. For several, write {short(as_list(name), 200)}."
    return ""


def as_mapping(name: str, members: list[str]) -> str:
    """The remedy for a table's row: the form in which a named thing takes values of its own."""
    shown = [
        member for member in ("ratio1", "sd_log10", "p_vaccine", "p_control") if member in members
    ]
    keys = "".join(f", {member}: …" for member in shown)
    return f"Put each value after its key, as in {{name: {name}{keys}}}."


def _holds_several(name: str, is_alone: bool) -> bool:
    words = name.split()
    if len([part for part in _SEPARATOR.split(name.strip()) if part]) > 1:
        return True
    if is_alone and (len(words) > 2 or re.search(r"(?<![\w.-])\d+ ?(-|–|to) ?\d+$", name)):
        return True
    if len(words) > 2 and all(word.isupper() and word.isalpha() for word in words):
        return True
    return _are_alike_codes(words) or bool(_abbreviated(name))


def _abbreviated(name: str) -> list[str]:
    """The names that ``HPV 16/18``, ``DENV1-4`` or ``MenACWY`` stands for; none for any other."""
    if codes := _slashed_codes(name):
        stem = name.split()[:-1]
        return [" ".join([*stem, code]) for code in codes]
    if found := _SEROGROUPS.fullmatch(name):
        return [f"{found['stem']}{letter}" for letter in found["letters"]]
    if found := _RANGE.fullmatch(name):
        types = range(int(found["first"]), int(found["last"]) + 1)
        return [f"{found['stem']}{number}" for number in types]
    return []


def _slashed_codes(name: str) -> list[str]:
    """The codes in ``6B/19F/23F``. A strain's name, such as A/Victoria/4897/2022, has none."""
    parts = name.split()[-1].split("/")
    if len(parts) > 1 and all(re.fullmatch("[A-Z]{2,}", part) for part in parts):
        return parts
    is_all_codes = all(_is_code(part) for part in parts)
    return parts if is_all_codes and _are_alike_codes(parts) else []


def _is_code(word: str) -> bool:
    return len(word) == 1 or any(character.isdigit() for character in word)


def _are_alike_codes(words: list[str]) -> bool:
    """Whether two of the words are codes of one shape, as 6B and 19F are, or H1N1 and H3N2."""
    shapes = Counter(
        "9" if word[0].isdigit() else re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "A", word))
        for word in words
        if _is_code(word)
    )
    return any(count > 1 for count in shapes.values())
