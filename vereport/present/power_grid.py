"""Sensitivity at the trial's size: the power over the effect and the chief nuisance."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..model.design import SizedDesign, Solution
from ..model.exhibits import Sheet
from ..model.key import Key
from ..model.rows import Rows
from ..parts.effects import antigen_words, antigens, spread
from ..parts.effects.efficacy import Efficacy, is_harm
from ..parts.effects.measure import Measure
from ..parts.sizes import calendar, participants
from ..solving import solve
from ..text import numbers
from ..trial import events
from ..trial.member import final_count, is_event_driven
from . import assumptions, wording

# The rows, in steps away from the null. A step is a round number, near a quarter of the way.
_STEPS = (-3, -2, -1, 0, 1)
_ROUND_NUMBERS = (1, 2, 2.5, 5)
# The columns: multiples of an incidence or of another nuisance, and shifts of a response rate.
_OF_INCIDENCE, _OF_OTHER = (0.5, 0.75, 1, 1.25), (0.75, 1, 1.25, 1.5)
_OF_RESPONSE = (-0.1, -0.05, 0, 0.05)
# Below this, a rate is shifted by shares of itself.
_UNCOMMON, _OF_UNCOMMON = 0.25, (-0.5, 0, 0.5, 1)
_IF_ZERO = (0, 0.01, 0.05, 0.1)
_SLOWEST = 0.05  # estimated seconds for one cell by the real test


@dataclass(frozen=True)
class _Variation:
    """One row or column of the grid: its label, and what it makes of a scenario."""

    label: str
    apply: Callable[[Rows], Rows]
    is_assumed: bool = False


def table(solution: Solution) -> Sheet | None:
    """The grid of powers of an analysis that is placed in its trial."""
    design = solution.design
    if not isinstance(design, SizedDesign):
        return None
    row = _with_best_method(design, solution.base)
    heading, effects = _effects(design, row)
    group, nuisances = _nuisances(design, row, solution)
    if "success" in design.exhibits and "sequential" in row and not nuisances:
        return None  # the chances of stopping for success have the same figures
    count = final_count(row) if is_event_driven(solution.analysis) else None

    def power(scenario: Rows, *, at_count: bool = False) -> float:
        if not _is_possible(design, scenario):
            return math.nan
        found = float(np.ravel(solve.power(design, scenario))[0])
        if count is None or at_count:
            return found
        return events.power_by_then(design, scenario, count, found)

    def column(group: str, label: str, powers: list[float]) -> tuple[Key, list[Any]]:
        return Key("grid", "probability", "", "", heading=(group, label), verbatim=True), powers

    columns = [(Key("effect", "count", heading, ""), [each.label for each in effects])]
    if count is not None or not nuisances:
        label = f"With {numbers.counted(count, 'case')}" if count else design.keys["power"].label
        columns.append(
            column("", label, [power(each.apply(row), at_count=True) for each in effects])
        )
    if count is not None:
        group = f"With the cases by {_end(row)}\n{wording.capitalised(group)}"
    for nuisance in nuisances:
        label = f"{nuisance.label} (assumed)" if nuisance.is_assumed else nuisance.label
        powers = [power(nuisance.apply(each.apply(row))) for each in effects]
        columns.append(column(wording.capitalised(group), label, powers))
    return Sheet(
        caption=f"{design.keys['power'].label} at the adopted size, if the assumptions are wrong.",
        columns=columns,
        marked=[each.is_assumed for each in effects].index(True),
        notes=[" ".join(_notes(row))],
        targets=[row["target_power"]] * len(effects),
        whole=True,
    )


def _with_best_method(design: SizedDesign, row: Rows) -> Rows:
    """The scenario with the real test as its method, if that is exact and quick."""
    is_exact = "exact" in (row["method"], row.get("check_method"))
    is_quick = design.counted.unit == "cases" or design.real.cost(row, solving=False) <= _SLOWEST
    return row.set(method="exact" if is_exact and is_quick else "asymptotic")


def _is_possible(design: SizedDesign, scenario: Rows) -> bool:
    """Whether every risk and response rate of a scenario lies between 0 and 1."""
    if isinstance(design.effect, Efficacy):
        highest = max(scenario["ratio0"], float(scenario["ratio1"]))
        shares = [scenario.get(name, 0) for name in ("p_event_control", "coverage", "icc")]
        risk = max(highest, 1) * scenario.get("p_control", 0)
        return max(shares) < 1 and (risk < 1 or risk == design.keys["p_control"].limits.most)
    return all(
        0 <= own.get(name, 0.5) <= 1
        and 0 <= round(own.get("p_control", 1) + own.get("difference0", 0), 12) <= 1
        for own in antigens.each(scenario)
        for name in ("p_vaccine", "p_control", "p_event")
    )


def _end(row: Rows) -> str:
    return "the planned end" if "accrual_time" in row else "the end of follow-up"


def _notes(row: Rows) -> list[str]:
    notes = ["The row in bold is as assumed."]
    if row["method"] == "asymptotic":
        notes.append("These powers are by the large-sample formula.")
    if calendar.wanes(row):
        notes.append("Each efficacy is that in full, and each analysis comes when it is expected.")
    if len(row.get("antigens", ())) > 1:
        needed = "as many as are needed" if antigens.spare(row) else "all"
        notes.append(f"The antigens’ values all move together, and the power is that of {needed}.")
    return notes


def _round_step(gap: float) -> float:
    """The largest round number that is at most a quarter of a gap."""
    quarter = abs(gap) / 4 or 0.05
    magnitude = 10 ** math.floor(math.log10(quarter) + 1e-9)
    return magnitude * max(
        each for each in _ROUND_NUMBERS if each * magnitude <= quarter * 1.000001
    )


def _effects(design: SizedDesign, row: Rows) -> tuple[str, list[_Variation]]:
    """The heading of the true effects, and a variation for each."""
    effect = design.effect
    if isinstance(effect, Measure):
        return _measures(effect, row)
    true = 1 - effect.shown_value(row)
    step = -float(row.direction) * _round_step(true - row["ratio0"])
    show = numbers.number if is_harm(row) else lambda ratio: numbers.percent(1 - ratio)

    def at(ratio: float) -> _Variation:
        return _Variation(show(ratio), lambda each: effect.at(each, ratio).row(0), ratio == true)

    ratios = [true if steps == 0 else round(true + steps * step, 12) for steps in _STEPS]
    heading = "True relative risk" if is_harm(row) else f"True {effect.noun}"
    return heading, [at(ratio) for ratio in ratios if ratio > 0 or ratio == true]


def _measures(effect: Measure, row: Rows) -> tuple[str, list[_Variation]]:
    name, is_difference = effect.true, "p_control" in antigens.each(row)[0]

    def own_step(own: Rows) -> float:
        return _round_step(own[name] - float(effect.ends(own)[0]))

    def moved(own: Rows, steps: int) -> float:
        """An antigen's value, some steps away. Rates all move by the same number of points."""
        start, end = map(float, effect.ends(own))
        step = own_step(own) if effect.is_ratio else min(map(own_step, antigens.each(row)))
        return round(own[name] + steps * np.sign(end - start) * step, 12)

    def is_within(own: Rows, steps: int) -> bool:
        """Whether the moved value is positive, and has not passed the far end of its scale."""
        start, end = map(float, effect.ends(own))
        return moved(own, steps) > 0 and (end - moved(own, steps)) * (end - start) >= 0

    def at(steps: int) -> _Variation:
        def apply(scenario: Rows) -> Rows:
            return antigens.each_changed(scenario, lambda own: {name: moved(own, steps)})

        if is_difference:
            label = antigen_words.span(
                apply(row), lambda own: round(own[name] - own["p_control"], 12), numbers.points
            )
        else:
            label = antigen_words.span(apply(row), lambda own: own[name], effect.key.show)
        return _Variation(str(label), apply, steps == 0)

    heading = "True difference (points)" if is_difference else effect.key.label
    within = [s for s in _STEPS if s == 0 or all(is_within(own, s) for own in antigens.each(row))]
    return heading, list(map(at, within))


def _nuisances(design: SizedDesign, row: Rows, solution: Solution) -> tuple[str, list[_Variation]]:
    """The chief nuisance in words, and a variation for each of its values."""
    first = antigens.each(row)[0]
    if spread.stated(first):
        return _spreads(row, solution)
    if isinstance(design.effect, Measure):
        return _control_rates(row, solution) if "p_control" in first else ("", [])
    names = (*participants.INCIDENCES, *design.nuisances)
    if (name := next((name for name in names if name in row.given), None)) is None:
        return "", []
    key, assumed = wording.key(design.keys[name], solution), row[name]
    multiples = _OF_INCIDENCE if name in participants.INCIDENCES else _OF_OTHER
    values = [round(assumed * each, 15) for each in multiples] if assumed else _IF_ZERO

    def at(value: float) -> _Variation:
        changes = {name: value}
        if name == "p_event_control" and "p_event_vaccine" in row.given:
            changes["p_event_vaccine"] = row["p_event_vaccine"] * value / assumed
        (label,) = wording.on_its_scale(key, [value], solution.analysis)[1]
        return _Variation(
            shown.show(label), lambda each: each.set(**changes), math.isclose(value, assumed)
        )

    shown, _ = wording.on_its_scale(key, [], solution.analysis)
    if shown.notation == "rate":
        shown = replace(
            shown,
            label=f"{shown.label} ({assumptions.per_time(row.get('time_unit'))})",
            verbatim=True,
        )
    return shown.phrase, [at(value) for value in values]


def _spreads(row: Rows, solution: Solution) -> tuple[str, list[_Variation]]:
    """Multiples of every antigen's standard deviation, which are shown as such if they differ."""
    keys = [spread.stated(own) for own in antigens.each(row)]
    values = {
        (key.name, own[key.name]) for key, own in zip(keys, antigens.each(row), strict=True) if key
    }

    def at(multiple: float) -> _Variation:
        def apply(scenario: Rows) -> Rows:
            return antigens.each_changed(scenario, lambda own: spread.multiplied(own, multiple))

        label = f"×\u00a0{numbers.number(multiple)}"
        if len(values) == 1:
            (value,) = spread.multiplied(antigens.each(row)[0], multiple).values()
            label = numbers.number(value)
        return _Variation(label, apply, multiple == 1)

    assert keys[0]
    words = keys[0].phrase if len(values) == 1 else "multiple of each SD of log titres"
    return wording.words(words, solution.analysis), [
        at(multiple) for multiple in (0.8, 1, 1.2, 1.4)
    ]


def _control_rates(row: Rows, solution: Solution) -> tuple[str, list[_Variation]]:
    """Shifts of the response rate in both arms, which leave their difference as it is."""

    def at(shift: float) -> _Variation:
        def apply(scenario: Rows) -> Rows:
            return antigens.each_changed(
                scenario,
                lambda own: {
                    name: round(own[name] + shift, 12) for name in ("p_vaccine", "p_control")
                },
            )

        label = antigen_words.span(apply(row), lambda own: own["p_control"], numbers.percent)
        return _Variation(str(label), apply, shift == 0)

    rates = [own[name] for own in antigens.each(row) for name in ("p_vaccine", "p_control")]
    controls, wanted = rates[1::2], _OF_RESPONSE
    if max(rates) < _UNCOMMON:
        wanted = tuple(share * (min(rates) or max(rates)) for share in _OF_UNCOMMON)
    shifts = [
        shift
        for shift in wanted
        if shift == 0 or (min(controls) + shift > 0 and max(controls) + shift < 1)
    ]
    shifts = list(dict.fromkeys(shifts))
    return wording.key(solution.design.keys["p_control"], solution).phrase, list(map(at, shifts))
