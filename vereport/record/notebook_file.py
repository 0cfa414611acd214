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
# What editors note about how a cell is shown. No report has ever been stored with the first kind.
_NEVER_STORED = {"collapsed", "execution", "scrolled", "trusted"}
_VIEW = _NEVER_STORED | {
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
_SPLIT = ("text/", "image/svg+xml", "application/javascript")
_MOST_GUESSES = 256


def as_bytes(notebook: Mapping[str, Any]) -> bytes:
    """The file, with nothing in it that an editor would rewrite."""
    cells = json.loads(json.dumps(notebook["cells"]), parse_float=_as_javascript_keeps_it)
    return _written([_cell(cell, index, _VIEW) for index, cell in enumerate(cells)])


def is_unchanged(data: bytes, digest: str, overrides: Collection[str]) -> bool:
    """Whether these are the cells of the notebook that had that hash."""
    try:
        notebook = json.loads(data)
        return notebook["nbformat"] == 4 and any(
            hashlib.sha256(_written(cells)).hexdigest() == digest
            for cells in islice(_originals(notebook["cells"], overrides), _MOST_GUESSES)
        )
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return False


def _originals(saved: list[Json], overrides: Collection[str]) -> Iterator[list[Json]]:
    """What the cells may have been when they were stored, the likeliest first.

    Some stored reports kept the view settings of a sponsor's cells, and the hash does not say
    which. So these are tried too: all of them, all but some keys, and all but those of some cells.
    """
    bare = [_cell(cell, index, _VIEW) for index, cell in enumerate(saved)]
    yield bare
    kept = {
        index: whole
        for index, cell in enumerate(saved)
        if f"notebooks/{cell['metadata']['vereport']['notebook']}" in overrides
        and (whole := _cell(cell, index, _NEVER_STORED, tidy=False)) != bare[index]
    }
    keys = sorted({key for cell in kept.values() for key in cell["metadata"]} & _VIEW)
    for size in range(max(len(keys), len(kept)) + 1 if kept else 0):
        for some in combinations(keys, size):
            yield [
                _cell(kept[index], index, some, tidy=False) if index in kept else cell
                for index, cell in enumerate(bare)
            ]
        for touched in combinations(kept, size):
            yield [cell if at in touched else kept.get(at, cell) for at, cell in enumerate(bare)]


def _cell(cell: Json, index: int, without: Collection[str], *, tidy: bool = True) -> Json:
    metadata = {key: value for key, value in cell["metadata"].items() if key not in without}
    cell = cell | {
        "id": f"cell-{index + 1}",
        "metadata": {"tags": []} | metadata,
        "source": _lines(cell["source"]),
    }
    if "attachments" in cell:
        cell["attachments"] = {name: _bundle(one) for name, one in cell["attachments"].items()}
        if tidy and not cell["attachments"]:
            del cell["attachments"]
    if "outputs" in cell:
        cell["outputs"] = [_output(output) for output in cell["outputs"]]
    return cell


def _output(output: Json) -> Json:
    if output["output_type"] == "stream":
        return output | {"text": _lines(output["text"])}
    if "data" in output:
        return {"metadata": {}} | output | {"data": _bundle(output["data"])}
    return output


def _bundle(data: Json) -> Json:
    def stored(mime: str, value: Any) -> Any:
        if mime.endswith("json") or not isinstance(value, str | list):
            return value
        return _lines(value) if mime.startswith(_SPLIT) else "".join(value)

    return {mime: stored(mime, value) for mime, value in data.items()}


def _lines(text: str | list[str]) -> list[str]:
    if not isinstance(text, str | list):
        raise TypeError(text)
    return (text if isinstance(text, str) else "".join(text)).splitlines(keepends=True)


def _as_javascript_keeps_it(text: str) -> float:
    """A browser reads 2.0 and writes 2."""
    return int(number) if (number := float(text)).is_integer() and abs(number) < 2**53 else number


def _written(cells: list[Json]) -> bytes:
    notebook = {"cells": cells, "metadata": _METADATA, "nbformat": 4, "nbformat_minor": 5}
    return (json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n").encode()
