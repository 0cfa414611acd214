"""When the cases are expected, in a trial with accrual. A date is a time from the first entry."""

from collections.abc import Callable, Sequence

import numpy as np

from ...model.findings import problems, refuse
from ...model.rows import Rows
from ...stats.arrays import Array
from ...stats.course import Expected
from ...stats.search import boundary, sectioned
from ...text import numbers
from . import calendar, follow_up


def risks_by(rows: Rows, dates: Array) -> tuple[Array, Array]:
    """The chance that a vaccine and a control participant is an observed case by each date."""
    if calendar.varies(rows):
        vaccine, control = calendar.by_scenario(rows, Expected.risks, dates)
        return vaccine, control
    model, hazard = follow_up.model(rows), rows["rate_control"]
    return model.event_by_date(hazard * rows["ratio1"], dates), model.event_by_date(hazard, dates)


def cases_by(rows: Rows, dates: Array) -> tuple[Array, Array]:
    """The cases expected in each arm by each date."""
    risk_v, risk_c = risks_by(rows, dates)
    return rows["n_vaccine"] * risk_v, rows["n_control"] * risk_c


def _horizon(rows: Rows) -> Array:
    """A date after which neither arm has any more cases."""
    if calendar.varies(rows):
        return calendar.by_scenario(rows, lambda table: table.dates[-1])
    return follow_up.model(rows).horizon(rows["rate_control"] * np.minimum(rows["ratio1"], 1))


def first_date(rows: Rows, holds: Callable[[Array], Array]) -> Array:
    """The date from which a condition holds; NaN if it never does. The search is on a log scale."""
    horizon = rows.spread(_horizon(rows))
    logs = boundary(lambda log: holds(np.exp(log)), np.log(horizon) - 50, np.log(horizon))
    return np.where(holds(horizon), np.exp(logs), np.nan)


def of_total(rows: Rows) -> Array:
    """The date at which the expected cases reach the total; NaN if they never do."""
    return first_date(rows, lambda date: np.add(*cases_by(rows, date)) >= rows["cases_total"])


def of_looks(row: Rows, looks: Sequence[float]) -> tuple[float, ...]:
    """The date at which the expected cases reach each look's; NaN if they never do."""
    counts = np.array(looks)[:, None]
    last = np.full(counts.shape, np.log(_horizon(row)))

    def reached(log: Array) -> Array:
        return np.add(*cases_by(row, np.exp(log))) >= counts

    dates = np.where(
        reached(last) & ~only_approached(row, counts),
        np.exp(sectioned(reached, last - 50, last, 6)),
        np.nan,
    )
    return tuple(dates.ravel().tolist())


def only_approached(rows: Rows, cases: Array) -> Array:
    """Whether the expected cases only tend to so many, as when everyone must be a case."""
    most = np.add(*cases_by(rows, _horizon(rows)))
    is_endless = "max_follow_up" not in rows and "incidence_pattern" not in rows
    return is_endless & (np.abs(most / cases - 1) < 1e-9)


def with_follow_up(rows: Rows) -> Rows:
    """The rows with the follow-up at which the expected cases reach the total."""
    rows = rows.set(min_follow_up=0)
    duration = of_total(rows)
    refuse(problems(rows, np.isnan(duration), "cases_total", _never_reached))
    return rows.set(duration=duration, min_follow_up=np.maximum(duration - rows["accrual_time"], 0))


def _never_reached(row: Rows) -> str:
    most = float(sum(cases_by(row, _horizon(row))))
    remedy = "Enrol more, or need fewer cases"
    if "max_follow_up" in row:
        remedy += ", or raise max_follow_up"
    return (
        "however long the trial runs, its participants are expected to yield only "
        f"{numbers.fixed(most, 1)} cases, and not {numbers.number(row['cases_total'])}. {remedy}."
    )
