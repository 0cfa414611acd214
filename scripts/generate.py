"""Writes the files that follow from the declarations: ``make generated``. A test checks them."""

import inspect
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

import vereport
from vereport import designs
from vereport.model.key import NUMERIC, Key
from vereport.parts.keys import efficacy as efficacy_keys
from vereport.runtime import resources
from vereport.study.keys import DESIGN, LABELS, REPORT, RULE, SHARING, STRUCTURE, STUDY, TRIAL

ROOT = Path(__file__).parent.parent
NOTICE = "Written by `make generated` from {}; do not edit."


def _values(key: Key) -> str:
    if key.choices:
        return ", ".join(f"`{choice}`" for choice in key.choices)
    if key.name == "antigens":
        return "a list, each with " + ", ".join(f"`{member.name}`" for member in key.members)
    if key.values:
        index = "month" if key.notation == "months" else "time"
        return f"a table by {index}, each {key.values.limits}"
    if key.notation not in NUMERIC:
        return {"group": "list" if key.many else "see below" if key.members else ""}.get(
            key.notation, key.notation
        )
    text = f"whole, {key.limits}" if key.notation == "count" else str(key.limits)
    if key.notation == "allocation":
        text += "; `2:1`; `optimal`"
    if key.word:
        text += f"; `{key.word}`"
    return f"a list, each {text}" if key.many else text


def _default(key: Key) -> str:
    if key.required:
        return "required"
    return "" if key.default is None else f"`{key.default}`"


def _inputs(keys: Iterable[Key]) -> str:
    rows = ["| Key | Meaning | Values | Default |", "|---|---|---|---|"]
    for key in keys:
        members = key.member_inputs if key.name == "antigens" else key.members
        for name, each in ((key.name, key), *((f"{key.name}.{m.name}", m) for m in members)):
            meaning = f"{each.label}. {each.definition}"
            if each.sets:
                meaning += " Sets both arms."
            rows.append(f"| `{name}` | {meaning} | {_values(each)} | {_default(each)} |")
    return "\n".join(rows)


def _results(keys: Iterable[Key]) -> str:
    rows = (f"| `{key.name}` | {key.label}. {key.definition} |" for key in keys)
    return "\n".join(["| Result | Meaning |", "|---|---|", *rows])


def key_reference() -> str:
    shared = efficacy_keys.inputs()
    parts = [
        f"<!-- {NOTICE.format('the declarations')} -->\n# Keys and results",
        "[The study file](study-file.md) says how values are written, and "
        "[Choosing a design](designs.md) which keys go together. A row of results holds every "
        "input that applies, and those of the results below that apply.",
        f"## `study`\n\n{_inputs(STUDY)}",
        f"## `report`\n\n{_inputs(REPORT)}",
        f"## `trial`\n\n{_inputs(TRIAL)}",
        f"## Every analysis\n\n{_inputs([DESIGN, *LABELS, *SHARING, *STRUCTURE])}",
        f"## `testing`\n\n{_inputs(RULE)}",
        f"## Every efficacy design\n\n{_inputs(shared)}\n\n{_results(efficacy_keys.OUTPUTS)}",
    ]
    for design in map(designs.find, designs.NAMES):
        usual = (*shared, *efficacy_keys.OUTPUTS) if "ve0" in design.keys and design.total else ()
        absent = [f"`{k.name}`" for k in shared if k.name not in {i.name for i in design.inputs}]
        note = f" It does not take {', '.join(absent)}." if usual and absent else ""
        note = note if usual else " It takes only these keys."
        parts.append(f"## `{design.name}`\n\n{design.title}.{note}")
        parts.append(_inputs(key for key in design.inputs if key not in usual))
        if own := [key for key in design.outputs if key not in usual]:
            parts.append(_results(own))
    return "\n\n".join(parts) + "\n"


def methods() -> str:
    """The page as it is written, with its last section renewed."""
    heading = "## Departures from the sources\n"
    written = (ROOT / "docs" / "methods.md").read_text("utf-8").partition(heading)[0]
    source = "templates/qualification/departures.md"
    text = (resources.folder("templates").parent / source).read_text("utf-8")
    return f"{written}{heading}\n<!-- {NOTICE.format(source)} -->\n{text}"


def stub() -> str:
    lines = [
        f"# {NOTICE.format('the declarations')}",
        "from collections.abc import Iterable, Mapping",
        "from typing import Any, Literal\n",
        "from .api import Result, Study, load_study, render",
        "from .errors import RenderError, StudyError\n",
        f"__all__ = {sorted(vereport.__all__)}\n",
        "__version__: str\n",
    ]
    for name in designs.NAMES:
        parameters = inspect.signature(getattr(vereport, name)).parameters.values()
        listed = "".join(f"{each.name}: {each.annotation} = None, " for each in parameters)
        lines.append(f"def {name}(*, {listed}) -> Result: ...")
    formatter = [sys.executable, "-m", "ruff", "format", "--stdin-filename", "__init__.pyi"]
    return subprocess.check_output(formatter, input="\n".join(lines), text=True, cwd=ROOT)


FILES = {
    "docs/keys.md": key_reference,
    "docs/methods.md": methods,
    "vereport/__init__.pyi": stub,
}


def main() -> None:
    """With ``--check``, write nothing and fail if a file is out of date."""
    for name, make in FILES.items():
        if sys.argv[1:] != ["--check"]:
            (ROOT / name).write_text(make(), "utf-8", newline="\n")
        elif (ROOT / name).read_text("utf-8") != make():
            sys.exit(f"{name} is out of date. Run: make generated")


if __name__ == "__main__":
    main()
