"""Takes out of an executed notebook all that would differ from one run to the next."""

import pprint
import re
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

import nbformat
from nbformat import NotebookNode

_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def scrub(notebook: NotebookNode, name: str, parameters: Mapping[str, Any]) -> list[str]:
    """Clean a notebook in place. Returns what it wrote to standard error, which holds paths."""
    messages, number = [], 0
    for cell in notebook.cells:
        for key in ("papermill", "execution", "collapsed", "scrolled"):
            cell.metadata.pop(key, None)
        if "injected-parameters" in cell.metadata.get("tags", []):
            # Papermill's layout of this cell depends on whether black is installed.
            cell.source = "\n".join(
                f"{key} = {pprint.pformat(value, width=88, compact=True, sort_dicts=False)}"
                for key, value in parameters.items()
            )
        else:
            number += 1
        cell.metadata["vereport"] = {"notebook": name, "cell": number}
        messages += scrub_outputs(cell)
    return messages


def scrub_outputs(cell: NotebookNode) -> list[str]:
    """Clean a cell's outputs in place. Returns what it wrote to standard error."""
    if cell.cell_type != "code":
        return []
    messages = [o.text.strip() for o in cell.outputs if o.get("name") == "stderr"]
    cell.outputs = _outputs([o for o in cell.outputs if o.get("name") != "stderr"])
    return messages


def _outputs(outputs: list[NotebookNode]) -> list[NotebookNode]:
    kept: list[NotebookNode] = []
    for output in outputs:
        data = output.get("data", {})
        if len(data) > 1:
            data.pop("text/plain", None)
        elif "text/plain" in data:
            data["text/plain"] = re.sub(r" at 0x[0-9a-fA-F]+", "", data["text/plain"])
        if "text/html" in data:  # a pandas Styler's random id
            for random in set(re.findall(r'<table id="(T_[0-9a-f]{5})', data["text/html"])):
                data["text/html"] = data["text/html"].replace(random, "T_styled")
        if output.output_type == "stream" and kept and kept[-1].output_type == "stream":
            kept[-1].text += output.text  # where a stream is cut depends on timing
        else:
            kept.append(output)
    for output in kept:
        if output.output_type == "stream" and re.search("[\r\b]", output.text):
            output.text = "\n".join(map(_overtyped, output.text.split("\n")))
    return kept


def _overtyped(line: str) -> str:
    """A line after its carriage returns and backspaces, as Jupyter shows it and saves it."""
    shown: list[str] = []
    at = 0
    for character in line:
        if character == "\r":
            at = 0
        elif character == "\b":
            del shown[max(at - 1, 0) : at]
            at = max(at - 1, 0)
        else:
            shown[at : at + 1] = character
            at += 1
    return "".join(shown)


def join(notebooks: Sequence[NotebookNode]) -> NotebookNode:
    """One notebook, with its cells identified and counted afresh."""
    cells, counter = [cell for notebook in notebooks for cell in notebook.cells], count(1)
    for index, cell in enumerate(cells, start=1):
        cell.id = f"cell-{index}"
        if cell.cell_type == "code":
            cell.execution_count = next(counter)
            for output in cell.outputs:
                if "execution_count" in output:
                    output.execution_count = cell.execution_count
    metadata = {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
    joined = nbformat.from_dict({"nbformat": 4, "nbformat_minor": 5, "metadata": metadata})
    joined.cells = cells
    return joined
