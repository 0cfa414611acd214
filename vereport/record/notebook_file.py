"""The report's notebook as bytes, and whether a copy that Jupyter has saved is still the same.

A manifest has only the hash of the bytes. So a saved copy is put back into the form in which it
was written, and that is hashed. Stored reports depend on this form: it must never change.
"""

import hashlib
import json
from collections.abc import Collection, Iterator, Mapping
from itertools import combinations, islice
from typing import Any, TypeAlias

Json: TypeAlias = dict[str, Any]

_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
# The metadata in which editors note how a cell is shown. No report has ever been stored with these:
_NEVER_STORED = {"collapsed", "execution", "scrolled", "trusted"}
# All such metadata. Some reports were stored with the rest of it, on a sponsor's cells.
_VIEW_SETTINGS = _NEVER_STORED | {
    "ExecuteTime",
    "deletable",
    "editable",
    "heading_collapsed",
    "hidden",
    "jp-MarkdownHeadingCollapsed",
    "jupyter",
    "pycharm",
    "raw_mimetype",
    "slideshow",
    "vscode",
}
# The media types whose text a notebook holds as a list of lines.
_STORED_AS_LINES = ("text/", "image/svg+xml", "application/javascript")
_MOST_GUESSES = 256


def as_bytes(notebook: Mapping[str, Any]) -> bytes:
    """The notebook's file, with nothing in it that an editor would rewrite."""
    cells = json.loads(json.dumps(notebook["cells"]), parse_float=_as_javascript_keeps_it)
    return _file_bytes(
        [_stored_cell(cell, index, _VIEW_SETTINGS) for index, cell in enumerate(cells)]
    )


def is_unchanged(data: bytes, digest: str, overrides: Collection[str]) -> bool:
    """Whether a saved notebook has the cells of the one whose hash was ``digest``.

    ``overrides`` names the sponsor's files that the report was rendered with.
    """
    try:
        notebook = json.loads(data)
        return notebook["nbformat"] == 4 and any(
            hashlib.sha256(_file_bytes(cells)).hexdigest() == digest
            for cells in islice(_originals(notebook["cells"], overrides), _MOST_GUESSES)
        )
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return False


def _originals(saved: list[Json], overrides: Collection[str]) -> Iterator[list[Json]]:
    """What the cells may have been when they were stored, the likeliest first.

    Some stored reports kept the view settings of a sponsor's cells, and the hash does not say
    which. So these are tried too: all of them, all but some keys, and all but those of some cells.
    """
    bare = [_stored_cell(cell, index, _VIEW_SETTINGS) for index, cell in enumerate(saved)]
    yield bare
    # The sponsor's cells that have view settings, by their positions.
    with_settings = {}
    for index, cell in enumerate(saved):
        if f"notebooks/{cell['metadata']['vereport']['notebook']}" in overrides:
            whole = _stored_cell(cell, index, _NEVER_STORED, keep_empty_attachments=True)
            if whole != bare[index]:
                with_settings[index] = whole
    if not with_settings:
        return
    used = {key for cell in with_settings.values() for key in cell["metadata"]}
    settings = sorted(used & _VIEW_SETTINGS)
    for count in range(max(len(settings), len(with_settings)) + 1):
        for left_out in combinations(settings, count):
            cells = list(bare)
            for index, cell in with_settings.items():
                cells[index] = _stored_cell(cell, index, left_out, keep_empty_attachments=True)
            yield cells
        for left_bare in combinations(with_settings, count):
            cells = list(bare)
            for index, cell in with_settings.items():
                if index not in left_bare:
                    cells[index] = cell
            yield cells


def _stored_cell(
    cell: Json, index: int, without: Collection[str], *, keep_empty_attachments: bool = False
) -> Json:
    """A cell in the form in which it is stored, without the metadata named in ``without``."""
    metadata = {key: value for key, value in cell["metadata"].items() if key not in without}
    cell = cell | {
        "id": f"cell-{index + 1}",
        "metadata": {"tags": []} | metadata,
        "source": _lines(cell["source"]),
    }
    if "attachments" in cell:
        cell["attachments"] = {
            name: _stored_bundle(one) for name, one in cell["attachments"].items()
        }
        if not (cell["attachments"] or keep_empty_attachments):
            del cell["attachments"]
    if "outputs" in cell:
        cell["outputs"] = [_stored_output(output) for output in cell["outputs"]]
    return cell


def _stored_output(output: Json) -> Json:
    if output["output_type"] == "stream":
        return output | {"text": _lines(output["text"])}
    if "data" in output:
        return {"metadata": {}} | output | {"data": _stored_bundle(output["data"])}
    return output


def _stored_bundle(data: Json) -> Json:
    """An output's or attachment's data by media type, with each text split into lines or joined."""

    def stored(mime: str, value: Any) -> Any:
        if mime.endswith("json") or not isinstance(value, str | list):
            return value
        return _lines(value) if mime.startswith(_STORED_AS_LINES) else "".join(value)

    return {mime: stored(mime, value) for mime, value in data.items()}


def _lines(text: str | list[str]) -> list[str]:
    if not isinstance(text, str | list):
        raise TypeError(text)
    return (text if isinstance(text, str) else "".join(text)).splitlines(keepends=True)


def _as_javascript_keeps_it(text: str) -> float:
    """A JSON number as a browser would save it: it reads 2.0 and writes 2."""
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _file_bytes(cells: list[Json]) -> bytes:
    notebook = {"cells": cells, "metadata": _METADATA, "nbformat": 4, "nbformat_minor": 5}
    return (json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n").encode()
