"""Changes to a study file, each of which touches only the text of what it changes.

An edit is a mapping, as the page sends it: a ``path``, and ``do``, which is one of ``ACTIONS``.
Its new value is ``typed``, from a field, or else ``value``.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ..errors import StudyError
from . import spelling
from .source import LINE_END, Entry, KeyPath, Source, Spot, name_of

Edit = Mapping[str, Any]
_BY_HAND = "Change it in a text editor."


def applied(source: Source, edits: Iterable[Edit]) -> Source:
    """The file after some edits. Raises ``StudyError`` if any cannot be made soundly."""
    for edit in edits:
        action, value = edit["do"], edit.get("value")
        if "typed" in edit:
            value = spelling.typed(edit["typed"].strip(), is_words=edit.get("is_words", False))
            action = action if value else "remove"
        source = ACTIONS[action](source, edit["path"], value)
        try:
            _ = source.nodes
        except StudyError:
            why = f"{name_of(edit['path'])} cannot be changed here, as it is written. {_BY_HAND}"
            raise StudyError(why) from None
    return source


def _deepest(source: Source, path: KeyPath) -> tuple[list[tuple[Spot, Entry]], KeyPath]:
    """Each entry along a path that is written, with the value that holds it; and the rest."""
    chain: list[tuple[Spot, Entry]] = []
    spot = source.root
    for at, step in enumerate(path):
        if spot.kind == "alias":
            raise StudyError(f"{name_of(path[:at])} is an alias of another value. {_BY_HAND}")
        if step == 0 and spot.kind != "list":
            continue
        entry = spot.entry(step) if isinstance(step, str) or spot.kind == "list" else None
        if entry is None:
            return chain, path[at:]
        chain.append((spot, entry))
        spot = entry.value
    return chain, ()


def _set(source: Source, path: KeyPath, value: Any) -> Source:
    chain, rest = _deepest(source, path)
    spot = chain[-1][1].value if chain else source.root
    for step in reversed(rest[1:]):
        value = [value] if isinstance(step, int) else {step: value}
    if not rest:
        return _with_value(source, *chain[-1], value)
    if isinstance(rest[0], int):
        return _append(source, path[: -len(rest)], value)
    if spot.kind == "mapping":
        return _with_entry(source, spot, rest[0], value)
    return _with_value(source, *chain[-1], {rest[0]: value})


def _with_value(source: Source, parent: Spot, entry: Entry, value: Any) -> Source:
    old = entry.value
    text = spelling.inline(value, source.codec, in_brackets=parent.is_bracketed)
    if old.entries and not old.is_bracketed and parent.kind == "mapping":
        return source.replaced(source.text.index(":", entry.key_end) + 1, old.end, f" {text}")
    return source.replaced(old.start, old.end, text if old.end > old.start else f" {text}")


def _with_entry(source: Source, parent: Spot, key: str | None, value: Any) -> Source:
    """The file with one more entry at the end of a mapping, or with no key of a list."""
    if parent.is_bracketed:
        text = spelling.inline([value] if key is None else {key: value}, source.codec)[1:-1]
        end = parent.entries[-1].value.end if parent.entries else parent.start + 1
        return source.replaced(end, end, f", {text}" if parent.entries else text)
    indent = source.newline + " " * source.column(parent.entries[-1].start)
    end = source.line_end(parent.end)
    added = "".join(indent + line for line in spelling.lines(key, value, source.codec))
    return source.replaced(end, end, added)


def _append(source: Source, path: KeyPath, value: Any) -> Source:
    spot = source.root.find(*path)
    if spot is None or not spot.data:
        return _set(source, path, [value])
    if spot.kind == "list":
        return _with_entry(source, spot, None, value)
    if spot.kind != "mapping" or spot.is_bracketed:
        return _set(source, path, [spot.data, value])
    # One mapping that stood for a list of itself becomes that list's first item.
    below = LINE_END.sub(lambda end: f"{end[0]}  ", source.text[spot.start : spot.end])
    return _append(source.replaced(spot.start, spot.end, f"- {below}"), path, value)


def _remove(source: Source, path: KeyPath, _: Any) -> Source:
    chain, rest = _deepest(source, path)
    if rest:
        return source
    while len(chain) > 1 and len(chain[-1][0].entries) == 1:  # what is left empty goes too
        chain.pop()
    parent, entry = chain[-1]
    at, end = parent.entries.index(entry), entry.value.end
    following = parent.entries[at + 1].start if entry is not parent.entries[-1] else None
    if parent.is_bracketed:
        if following is not None:
            return source.replaced(entry.start, following, "")
        return source.replaced(parent.entries[at - 1].value.end if at else entry.start, end, "")
    start, end = source.line_start(entry.start), source.line_end(end)
    if source.text[start : entry.start].strip():  # it follows a dash, which stays
        is_next = following is not None and not source.text[end:following].strip()
        return source.replaced(entry.start, following if following and is_next else end, "")
    line_break = LINE_END.match(source.text, end)
    return source.replaced(start, line_break.end() if line_break else end, "")


def _move(source: Source, path: KeyPath, by: int) -> Source:
    """The file with an entry exchanged for the one before or after it."""
    chain, rest = _deepest(source, path)
    parent, entry = chain[-1]
    at = parent.entries.index(entry) + min(by, 0)
    if rest or not 0 <= at < len(parent.entries) - 1:
        return source
    (a, b), (c, d) = (_stretch(source, parent, each) for each in parent.entries[at : at + 2])
    return source.replaced(a, d, source.text[c:d] + source.text[b:c] + source.text[a:b])


def _stretch(source: Source, parent: Spot, entry: Entry) -> tuple[int, int]:
    """An entry's text, with the comments that stand directly above it and after it."""
    if parent.is_bracketed:
        return entry.start, entry.value.end
    start = entry.start
    while (line := source.line_start(start)) > 1:
        above = source.line_start(line - 1) + source.column(start)
        if source.text[source.line_start(line - 1) : above + 1].strip() != "#":
            break
        start = above
    return start, source.line_end(entry.value.end)


def _rename(source: Source, path: KeyPath, name: str) -> Source:
    """The file with another key for a value."""
    chain, _ = _deepest(source, path)
    parent, entry = chain[-1]
    if any(other.key == name and other is not entry for other in parent.entries):
        raise StudyError(f"{name} is used already. Choose another name.")
    text = spelling.inline(name, source.codec, in_brackets=True)
    return source.replaced(entry.start, entry.key_end, text)


ACTIONS: dict[str, Callable[[Source, KeyPath, Any], Source]] = {
    "set": _set,
    "append": _append,
    "remove": _remove,
    "move": _move,
    "rename": _rename,
}
