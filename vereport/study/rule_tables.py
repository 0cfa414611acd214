"""A testing rule's tables: the weights and transitions of a graph, and the correlation."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.findings import Problem
from ..model.key import Key, Limits
from ..stats.procedures import Matrix
from ..text import numbers
from ..trial.membership import unknown_name
from .keys import RULE
from .mappings import Entries
from .nodes import Node

_CORRELATION = next(key for key in RULE if key.name == "correlation")
_ENTRY = replace(_CORRELATION, limits=Limits(least=-1, most=1))
_SHARE = Key("share", "level", "Share", "", limits=Limits(least=0, most=1), axis=False)
_ROUNDING = 1e-9


def read(entries: Entries, names: Sequence[str]) -> dict[str, Any]:
    """The tables that a rule of these analyses gives. Mistakes are logged."""
    found: dict[str, Any] = {}
    if node := entries.nodes.get("weights"):
        found["weights"] = _shares(entries, entries.path_of("weights"), node, names)
        if found["weights"] and not any(found["weights"].values()):
            entries.report([Problem("weights", "they are all 0. Make them sum to 1.")])
    if node := entries.nodes.get("transitions"):
        found["transitions"] = _transitions(entries, node, names)
    if node := entries.nodes.get("correlation"):
        is_table = isinstance(node.value, list)
        found["correlation"] = _matrix(entries, names) if is_table else entries.value(_CORRELATION)
    return found


def _by_name(
    entries: Entries, path: str, node: Node, names: Sequence[str], example: str
) -> Iterator[tuple[str, Node]]:
    """The items of a mapping whose keys are the rule's analyses."""
    if not isinstance(node.value, dict) or not node.value:
        why = f"{node.typed()} does not give shares by name. Write them as in {example}."
        entries.log.add(node.line, path, why)
        return
    for typed, child in node.value.items():
        name = Entries(
            path, child.line, entries.log, nodes={"name": Node(typed, child.line)}
        ).value(Key("name", "text", "", ""))
        if name in names:
            yield name, child
        elif name:
            entries.log.add(child.line, path, unknown_name(name, names, "analysis of this rule"))


def _shares(entries: Entries, path: str, node: Node, names: Sequence[str]) -> dict[str, float]:
    """The shares of a level, by name, which may not exceed it in sum."""
    found = {}
    for name, child in _by_name(entries, path, node, names, f"{{{names[-1]}: 1/2, …}}"):
        own = Entries(path, child.line, entries.log, nodes={name: child})
        if (share := own.value(replace(_SHARE, name=name))) is not None:
            found[name] = share
    if (total := sum(found.values())) > 1 + _ROUNDING:
        why = (
            f"these shares sum to {total:.6g}, which is more than the level that there is. Lower "
            "them to a sum of 1; a fraction such as 1/3 is exact."
        )
        entries.log.add(node.line, path, why)
    return found


def _transitions(entries: Entries, node: Node, names: Sequence[str]) -> dict[str, dict[str, float]]:
    path, found = entries.path_of("transitions"), {}
    for source, child in _by_name(entries, path, node, names, f"{{{names[0]}: {{{names[1]}: 1}}}}"):
        if child.value == {}:
            continue
        found[source] = _shares(entries, f"{path}.{source}", child, names)
        if found[source].get(source):
            why = f"“{source}” cannot pass its level to itself. Name the others."
            entries.log.add(child.line, f"{path}.{source}", why)
    return found


def _matrix(entries: Entries, names: Sequence[str]) -> Matrix | None:
    """The correlation of every two analyses; None if a mistake is logged."""
    rows = entries.nodes["correlation"].as_list()
    if len(rows) != len(names) or any(len(row.as_list()) != len(names) for row in rows):
        why = (
            f"{{value}} is not a matrix for {len(names)} analyses. Give one number for every pair; "
            f"or {len(names)} rows of {len(names)}, each in brackets, in the order of analyses."
        )
        entries.report([Problem("correlation", why)])
        return None
    matrix = tuple(
        tuple(replace(entries, nodes={"correlation": each}).value(_ENTRY) for each in row.as_list())
        for row in rows
    )
    if any(None in row for row in matrix):
        return None
    if why := _flaw(np.array(matrix, float), names):
        entries.report([Problem("correlation", f"this is no correlation matrix: {why}")])
        return None
    return matrix


def _flaw(matrix: Any, names: Sequence[str]) -> str:
    """Why some correlations cannot all hold, with the remedy; empty if they can."""
    if np.any(np.diag(matrix) != 1):
        return "each analysis has a correlation of 1 with itself. Put 1 along the diagonal."
    for i, j in np.argwhere(np.abs(matrix - matrix.T) > _ROUNDING)[:1]:
        values = numbers.listing(map(numbers.number, (matrix[i, j], matrix[j, i])))
        return f"“{names[i]}” and “{names[j]}” have both {values}. Make it symmetric."
    if np.linalg.eigvalsh(matrix).min() < -_ROUNDING:
        return (
            "no statistics can have all these correlations at once (it is not positive "
            "semi-definite). Two that are each close to a third must be close to each other."
        )
    return ""
