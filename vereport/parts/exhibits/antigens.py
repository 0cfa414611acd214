"""The tables of an analysis's antigens."""

from dataclasses import replace
from typing import Any

from ...model.design import Exhibit, SizedDesign, Solution
from ...model.exhibits import Sheet
from ...model.key import Key
from ..effects import antigens, spread
from ..keys import antigens as antigen_keys

_FEWER_SHOWN = 2  # counts below the number that is needed
_MOST_COUNTS = 8


def table(solution: Solution) -> Sheet | None:
    """The table of the adopted design, antigen by antigen."""
    row, design = solution.base, solution.design
    if "antigens" not in row or not isinstance(design, SizedDesign):
        return None
    every = antigens.each(row)
    columns: list[tuple[Key, Any]] = [(antigen_keys.NAME, row["antigen_names"])]
    for member in design.keys["antigens"].members[1:]:
        values = [own.get(member.name) for own in every]
        if member.name == row["solve_for"]:
            shown = design.effect.shown_value(row)
            values = [antigen.get(member.name, shown) for antigen in row["antigens"]]
        columns.append((replace(member, definition=""), values))
    if spread.stated(every[0]):
        columns.append((spread.FOLD_SPREAD, list(map(spread.shown_fold, every))))
    if "antigen_min_responders" in row:
        columns.append((design.keys["min_responders"], row["antigen_min_responders"]))
    if "antigen_precision" in row:
        columns.append((replace(design.keys["precision"], definition=""), row["antigen_precision"]))
        return Sheet(
            caption="Each antigen’s assumptions and precision.", columns=columns, whole=True
        )
    checked = row["method"] == "asymptotic" and row.get("check_method")
    powers = {"antigen_power": "Power by formula" if row["method"] == "asymptotic" else "Power"}
    if checked:
        powers["check_antigen_power"] = "Exact power"
    columns += [(Key(name, "probability", label, ""), row[name]) for name, label in powers.items()]
    stated = row["check_antigen_power" if checked else "antigen_power"]
    powers_differ = len(set(stated)) > 1
    return Sheet(
        caption="Each antigen’s assumptions and power.",
        columns=columns,
        marked=row["antigen_names"].index(row["limiting_antigen"]) if powers_differ else None,
        notes=["The antigen in bold has the least power."] if powers_differ else [],
        whole=True,
    )


def counts_table(solution: Solution) -> Sheet | None:
    """The chance of each number of successes, where fewer than all the antigens will do."""
    row = solution.base
    if not antigens.spare(row):
        return None
    chances = row.get("check_power_by_count") or row["power_by_count"]
    needed, total = int(row["antigens_needed"]), len(chances)
    counts = list(range(max(needed - _FEWER_SHOWN, 1), total + 1))
    if len(counts) > _MOST_COUNTS:
        counts = [*counts[: _MOST_COUNTS - 1], total]
    group = f"Antigens that succeed, of {total}"
    columns: list[tuple[Key, Any]] = []
    for count in counts:
        label = "All" if count == total else f"{count} or more"
        label += " (needed)" if count == needed else ""
        key = Key("count", "probability", "", "", heading=(group, label))
        columns.append((key, [chances[count - 1]]))
    return Sheet(
        caption="The chance of each number of successes.",
        columns=columns,
        targets=[row["target_power"]],
        whole=True,
    )


BY_NAME: dict[str, Exhibit] = {"antigens": table, "antigen_counts": counts_table}
