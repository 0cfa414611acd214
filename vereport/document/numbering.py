"""Numbers a document's sections, tables and figures, and fills in the references to them."""

import re
from collections import Counter
from typing import TypeAlias

from . import blocks as doc
from .blocks import Block, Document

Numbered: TypeAlias = doc.Heading | doc.Table | doc.Picture

_MOST_CONTENTS_ENTRIES = 10  # with more, the contents leave out the subsections
_VALID_ANCHOR = re.compile(r"[a-z][\w-]*", re.ASCII)


def number(document: Document) -> None:
    """Number sections, tables and figures, give each an anchor, and fill in the references."""
    blocks = list(doc.walk(document.blocks))
    targets = _number_blocks(blocks, document)
    headings = [block for block in blocks if isinstance(block, doc.Heading) and block.level]
    for block in blocks:
        if isinstance(block, doc.Contents):
            _fill_contents(block, headings)
        for span in doc.spans(block):
            if span.link.startswith("#"):
                _fill_reference(span, targets.get(span.link.removeprefix("#")))


def _number_blocks(blocks: list[Block], document: Document) -> dict[str, Numbered]:
    """Give the blocks their numbers and unique anchors. Returns the blocks by anchor."""
    section: list[int] = []
    counts: Counter[str] = Counter()
    targets: dict[str, Numbered] = {}
    for index, block in enumerate(blocks):
        if not isinstance(block, Numbered):
            continue
        if not _takes_a_number(block):
            block.anchor = ""
            continue
        if isinstance(block, doc.Heading):
            kind = "section"
            section = _next_section(section, block.level)
            parts = [document.appendix, *section] if document.appendix else section
            block.number = ".".join(map(str, parts))
        else:
            kind = "table" if isinstance(block, doc.Table) else "picture"
            counts[kind] += 1
            block.ordinal = counts[kind]
            block.number = f"{document.caption_prefix}{block.ordinal}"
        if not _VALID_ANCHOR.fullmatch(block.anchor) or block.anchor in targets:
            by_number = f"{kind}-{block.number}"
            block.anchor = f"block-{index}" if by_number in targets else by_number
        targets[block.anchor] = block
    return targets


def _takes_a_number(block: Numbered) -> bool:
    """The title has no number, nor has a table without a caption."""
    if isinstance(block, doc.Heading):
        return block.level > 0
    return isinstance(block, doc.Picture) or bool(block.caption)


def _next_section(previous: list[int], level: int) -> list[int]:
    """The number of the next heading at a level: after [2, 1, 3], level 2 gives [2, 2]."""
    *parents, count = (previous + [0] * level)[:level]
    return [*parents, count + 1]


def _fill_contents(contents: doc.Contents, headings: list[doc.Heading]) -> None:
    entries = sum(heading.level <= 2 for heading in headings)
    contents.depth = 2 if entries <= _MOST_CONTENTS_ENTRIES else 1
    contents.headings = [heading for heading in headings if heading.level <= contents.depth]


def _fill_reference(span: doc.Span, target: Numbered | None) -> None:
    """Give an empty link its target's label or number. A link to nothing becomes plain text."""
    if target is None:  # such as the front matter, exported on its own
        span.text = span.text or span.link.removeprefix("#").replace("-", " ")
        span.link = ""
    elif not span.text:
        span.text = target.number if "number" in span.styles else doc.label(target)
    span.styles = tuple(style for style in span.styles if style != "number")
