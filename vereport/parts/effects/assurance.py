"""The chance of success when the efficacy and the incidence are themselves uncertain."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from scipy.special import expit, logit

from ...model.design import SizedDesign, Solution
from ...model.exhibits import Chart, Series, adopted
from ...model.findings import Notice, Problem, notices, problems
from ...model.key import Key
from ...model.part import Part, Power
from ...model.rows import Rows
from ...model.rules import Given, forbids
from ...stats.arrays import Array, Numbers
from ...text import numbers
from .. import references
from ..keys import efficacy as efficacy_keys
from ..keys import settings
from . import efficacy

_Z = 1.959964  # standard deviations from the centre of a 95% interval to its end
# Power is averaged over a grid of so many points, to so many standard deviations each way.
_EFFICACY_POINTS, _INCIDENCE_POINTS = 601, 49
# Where a power costs more than so many seconds, a grid over both is so many times as coarse.
_SLOW, _COARSER = 5e-4, 4
_REACH = 6
_MOST_SCENARIOS = 1000
_CONTOURS = (0.95, 0.9, 0.8, 0.7, 0.5)
RESULTS = (
    Key(
        "assurance",
        "probability",
        "Assurance",
        "The chance of success: the power, averaged over the uncertainty in the assumptions.",
    ),
    Key(
        "assurance_ve1",
        "probability",
        "Assurance over the efficacy",
        "With the incidence as adopted.",
    ),
    Key(
        "assurance_incidence",
        "probability",
        "Assurance over the incidence",
        "With the efficacy as adopted.",
    ),
    Key("prior_ve1", "share", "Median efficacy", "The centre of its uncertainty.", decimals=1),
    Key("uncertainty_ve1", "share", "Interval for the efficacy", "As given."),
    Key("uncertainty_incidence", "number", "Interval for the incidence", "As given."),
)


def key(*incidences: Key) -> Key:
    """The ``uncertainty`` key, for a design whose incidence is one of these keys."""
    members = tuple(
        replace(
            each,
            label=f"95% interval for the {each.phrase}",
            definition="Its lower and upper end.",
            many=True,
            interval=True,
            symbol="",
            relatives={},
        )
        for each in (efficacy_keys.VE1, *incidences)
    )
    return Key(
        "uncertainty",
        "group",
        "Uncertainty",
        "The intervals in which the true efficacy and the incidence are 95% sure to lie.",
        members=members,
        qualifies=True,
        synonyms=("priors", "assurance"),
    )


@dataclass(frozen=True)
class _Prior:
    """A normal distribution on the log of the ratio or a rate, or on the logit of a share."""

    name: str
    ends: list[float]
    # Only one in so many of the usual points is used.
    stride: int = 1

    @property
    def is_rate(self) -> bool:
        return self.name == "rate_control"

    def scaled(self, value: Numbers) -> Array:
        """A value on the scale on which the prior is normal."""
        if self.name == "ve1":
            return np.log1p(-value)
        return np.log(value) if self.is_rate else logit(value)

    def value(self, deviates: Numbers) -> Array:
        """The value so many standard deviations from the centre, towards the upper end."""
        low, high = self.scaled(np.array(self.ends))
        place = (low + high) / 2 + deviates * (high - low) / 2 / _Z
        if self.name == "ve1":
            return -np.expm1(place)
        if self.is_rate:
            return np.exp(place)
        return np.clip(expit(place), 1e-300, 1 - 1e-12)

    def deviate(self, value: Numbers) -> Array:
        """How many standard deviations a value lies from the centre; the inverse of ``value``."""
        low, high = self.scaled(np.array(self.ends))
        return (self.scaled(value) - (low + high) / 2) / ((high - low) / 2 / _Z)

    def around(self, adopted: float) -> Array:
        """Values to draw: a little beyond the interval, and as far as the adopted one."""
        at = float(self.deviate(adopted))
        deviates = np.linspace(min(-2.6, at), max(2.6, at), 121 if self.name == "ve1" else 41)
        return self.value(deviates[:: self.stride])

    def grid(self) -> tuple[Array, Array]:
        """The values to average over, and their weights."""
        points = _EFFICACY_POINTS if self.name == "ve1" else _INCIDENCE_POINTS
        deviates = np.linspace(-_REACH, _REACH, points)[:: self.stride]
        weights = np.exp(-(deviates**2) / 2)
        return self.value(deviates), weights / weights.sum()


def _priors(rows: Rows, seconds: float = 0) -> tuple[_Prior | None, _Prior | None]:
    """The priors of the efficacy and of the incidence; None for one that is not uncertain."""
    intervals = rows.get("uncertainty", {})
    stride = _COARSER if seconds > _SLOW and len(intervals) > 1 else 1
    found = [_Prior(name, ends, stride) for name, ends in intervals.items()]
    of_efficacy = next((prior for prior in found if prior.name == "ve1"), None)
    of_incidence = next((prior for prior in found if prior.name != "ve1"), None)
    return of_efficacy, of_incidence


@dataclass(frozen=True)
class Assurance(Part):
    """The power averaged over the priors (O'Hagan et al. 2005), with the sizes held."""

    power: Power
    # The rough cost of the power at one point.
    seconds: Callable[[Rows], Numbers] | float = 1e-7
    # Whether the power rests on the incidence even with the cases fixed, as they may not all come.
    has_deadline: bool = False

    codes: ClassVar[tuple[str, ...]] = ("uncertainty_off_centre",)

    @property
    def _fixed_seconds(self) -> float:
        return 0 if callable(self.seconds) else self.seconds

    def problems_on_reading(self, given: Given) -> Iterator[Problem]:
        if "uncertainty" not in given:
            return
        if "p_event_vaccine" in given:
            why = "with p_event_vaccine, for which assurance is not calculated. Remove one of them."
            yield from forbids(given, "uncertainty", why=why)
        waits = given.get("solve_for") == "follow_up"
        by_events = "sequential" in given and (
            "p_event_control" in given or "accrual_time" in given
        )
        cases_are_fixed = waits or (("cases_total" in given or by_events) and not self.has_deadline)
        for name, ends in (given["uncertainty"] or {}).items():
            if ends is not None and (len(ends) != 2 or ends[0] >= ends[1]):
                why = "{value} is not an interval. Give its lower and upper end, in brackets."
            elif cases_are_fixed and name not in ("ve1", "coverage"):
                why = "with the cases fixed, the power does not rest on the incidence. Remove it."
            elif name != "ve1" and name not in given:
                why = f"this analysis gives no {name}. Give the interval for the key that it has."
            else:
                continue
            yield Problem(f"uncertainty.{name}", why)

    def seconds_per_scenario(self, rows: Rows, evaluations: Numbers) -> Numbers:
        priors = [prior for prior in _priors(rows, self._fixed_seconds) if prior]
        if not priors or rows.count > _MOST_SCENARIOS:  # which is refused by itself
            return 0
        each = self.seconds(rows) if callable(self.seconds) else self.seconds
        return each * np.prod([len(prior.grid()[0]) for prior in priors])

    def problems_after_solving(self, rows: Rows) -> Iterator[Problem]:
        why = f"assurance is calculated for at most {_MOST_SCENARIOS:,} scenarios. Use fewer."
        too_many = "uncertainty" in rows and rows.count > _MOST_SCENARIOS
        return (replace(p, rows=()) for p in problems(rows, too_many, "uncertainty", why))

    def _surface(
        self, row: Rows, efficacies: Array, name: str = "", incidences: Array | None = None
    ) -> Array:
        """The power, with a row for each incidence and a column for each efficacy."""
        count = 1 if incidences is None else len(incidences)
        changed = {} if incidences is None else {name: np.repeat(incidences, len(efficacies))}
        rows, ratios = row.set(**changed), np.tile(np.maximum(1 - efficacies, 1e-300), count)
        if "p_control" in rows and "cases_total" not in rows:  # a risk cannot pass 1
            ratios = np.minimum(ratios, 1 / rows["p_control"])
        powers = self.power(rows.set(ratio1=ratios, ve1=efficacy.complement(ratios)))
        return np.nan_to_num(powers).reshape(count, -1)

    def _results(self, row: Rows) -> dict[str, Any]:
        of_efficacy, of_incidence = _priors(row, self._fixed_seconds)
        efficacies, efficacy_weights = np.array([row["ve1"]]), np.ones(1)
        found: dict[str, Any] = dict.fromkeys((each.name for each in RESULTS), np.nan)
        found["prior_ve1"] = float(of_efficacy.value(0)) if of_efficacy else row["ve1"]
        if of_efficacy:
            efficacies, efficacy_weights = of_efficacy.grid()
            found["uncertainty_ve1"] = tuple(of_efficacy.ends)
            found["assurance"] = found["assurance_ve1"] = float(
                self._surface(row, efficacies)[0] @ efficacy_weights
            )
        if of_incidence:
            name, (values, incidence_weights) = of_incidence.name, of_incidence.grid()
            found["uncertainty_incidence"] = tuple(of_incidence.ends)
            found["assurance_incidence"] = float(
                incidence_weights @ self._surface(row, np.array([row["ve1"]]), name, values)[:, 0]
            )
            found["assurance"] = float(
                incidence_weights @ self._surface(row, efficacies, name, values) @ efficacy_weights
            )
        return found

    def finished(self, rows: Rows) -> Rows:
        return rows.each(self._results) if "uncertainty" in rows else rows

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        row = rows.row(rows.base)
        priors = filter(None, _priors(rows))
        apart = [
            f"the interval for the {_noun(prior.name)} centres on {_shown(prior, prior.value(0))}, "
            f"and the design adopts {_shown(prior, row[prior.name])}"
            for prior in priors
            if abs(prior.deviate(row[prior.name])) > 0.25
        ]
        return notices(
            rows,
            bool(apart) & (np.arange(rows.count) == rows.base),
            "uncertainty_off_centre",
            f"The assurance and the power rest on different guesses: {'; '.join(apart)}.",
            "Adopt the centre, or move the interval; or justify the difference under rationale.",
        )

    def shown(self, rows: Rows) -> list[str]:
        return ["assurance"] if "uncertainty" in rows else []

    def references(self, rows: Rows) -> list[str]:
        return [references.OHAGAN] if "uncertainty" in rows else []

    def chart(self, solution: Solution) -> Chart | None:
        """The chart of the power over whichever of the efficacy and the incidence is uncertain."""
        row, keys = solution.base, solution.design.keys
        if "uncertainty" not in row:
            return None
        priors = [prior for prior in _priors(row, self._fixed_seconds) if prior]
        spans = [prior.around(row[prior.name]) for prior in priors]
        if len(priors) == 2:
            return self._contours(solution, priors, spans)
        (prior,), (values,) = priors, spans

        def at(some: Array) -> list[float]:
            if prior.name == "ve1":
                return self._surface(row, some).ravel().tolist()
            return self._surface(row, np.array([row["ve1"]]), prior.name, some).ravel().tolist()

        ends = at(np.array(prior.ends))
        return Chart(
            caption=f"Power at the adopted size, over the uncertainty in the {_noun(prior.name)}.",
            alt=f"Over the interval, the power runs from {' to '.join(map(numbers.power, ends))}.",
            x=keys[prior.name],
            y=settings.POWER,
            series=[
                Series("", values.tolist(), at(values)),
                Series("95% interval", prior.ends, ends, "points"),
                adopted(row[prior.name], at(np.array([row[prior.name]]))[0]),
            ],
        )

    def _contours(self, solution: Solution, priors: list[_Prior], spans: list[Array]) -> Chart:
        """The chart of lines of equal power, over the efficacy and the incidence."""
        row, name, (efficacies, incidences) = solution.base, priors[1].name, spans
        if row.direction < 0:  # so that the power rises along each row
            efficacies = efficacies[::-1]
        surface = np.maximum.accumulate(self._surface(row, efficacies, name, incidences), axis=1)
        series = []
        for level in _CONTOURS:
            line = [np.interp(level, powers, efficacies, np.nan, np.nan) for powers in surface]
            if not np.isnan(line).all():
                series.append(Series(f"{numbers.percent(level)} power", incidences.tolist(), line))
        (low, high), (left, right) = (prior.ends for prior in priors)
        box = Series(
            "95% intervals",
            [left, right, right, left, left],
            [low, low, high, high, low],
            "outline",
        )
        return Chart(
            caption=f"Contours of the power at the adopted size, over the true efficacy "
            f"and the {_noun(name)}.",
            alt=f"Lines of equal power, whose average is {numbers.power(row['assurance'])}.",
            x=solution.design.keys[name],
            y=efficacy_keys.VE1,
            series=[*series, box, adopted(row[name], row["ve1"])],
        )


def over(
    design: SizedDesign, power: Power, seconds: float, *, has_deadline: bool = False
) -> SizedDesign:
    """The design, with its assurance taken over another power."""
    part = Assurance(power, seconds, has_deadline)
    parts = tuple(part if isinstance(each, Assurance) else each for each in design.parts)
    return replace(design, parts=parts, exhibits={**design.exhibits, "assurance": part.chart})


def _noun(name: str) -> str:
    return {"ve1": "true efficacy", "coverage": "coverage"}.get(name, "incidence")


def _shown(prior: _Prior, value: Numbers) -> str:
    return numbers.number(float(value)) if prior.is_rate else numbers.percent(float(value))
