"""Solving an event-driven design."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ... import numbers
from ...stats import cases, sequential
from ...stats.arrays import Array, Numbers
from ...stats.counts import binomial_cdf
from ...stats.search import smallest_whole
from ..core import effect, follow_up, references
from ..core.design import Exhibit
from ..core.enumerated import EnumeratedDesign
from ..core.findings import Notice, Problem, notices, problems, refuse
from ..core.key import MAX_CASES, MAX_SUBJECTS
from ..core.rows import Rows
from ..core.rules import Given, forbids, needs
from . import exhibits, keys, monitoring, subjects
from .monitoring import Plan, theta


class Cases(EnumeratedDesign):
    name = "cases"
    title = "Event-driven design"
    inputs = keys.INPUTS
    outputs = keys.OUTPUTS
    total = "cases_total"
    most = MAX_CASES
    reach = 2
    size_remedy = "Lower the bounds for success, or set them by a spending function."

    # Rules.

    @property
    def size_keys(self) -> tuple[str, ...]:
        return ("cases_total",)

    def conflicts(self, given: Given) -> Iterator[Problem]:
        yield from super().conflicts(given)
        yield from subjects.conflicts(given)
        if given.get("sequential") is not None:
            solving = given.get("solve_for", "sample_size") == "sample_size"
            for problem in monitoring.conflicts(given["sequential"], solving):
                yield Problem(f"sequential.{problem.key}", problem.message)
            why = "with sequential, which adopts the smallest total that reaches the target."
            yield from forbids(given, "sawtooth", why=f"{why} Remove it.")
            if given.get("method") == "asymptotic":
                yield Problem("method", "interim analyses are always exact. Remove this key.")

    def size_conflicts(self, given: Given, goal: str) -> Iterator[Problem]:
        looks = (given.get("sequential", {"looks": [1]}) or {}).get("looks")
        if looks and monitoring.are_fractions(looks):
            yield from needs(given, "cases_total", why=f"Solving for {goal} needs it; add it.")

    def optimum_bar(self, given: Given) -> str:
        missing = "" if subjects.are_wanted(given) else f"without {subjects.NEEDED}."
        return super().optimum_bar(given) or missing

    def defaults(self, given: Given) -> dict[str, Any]:
        defaults = follow_up.applicable(super().defaults(given), given)
        return {k: v for k, v in defaults.items() if k != "sawtooth" or "sequential" not in given}

    def idle(self, name: str, settings: Given) -> str:
        if name == "rounding":
            return "" if subjects.are_wanted(settings) else "no participants are calculated"
        return super().idle(name, settings)

    def screen(self, rows: Rows) -> Iterator[Problem]:
        yield from super().screen(rows)
        yield from follow_up.screen(rows)
        ratio1 = self.stated_ratio(rows)
        if (
            rows.get("solve_for") == "sample_size"
            and "min_ve_estimate" in rows
            and ratio1 is not None
        ):
            yield from problems(
                rows,
                rows["min_ve_estimate"] >= effect.complement(ratio1),
                "min_ve_estimate",
                lambda row: (
                    f"{row['min_ve_estimate']:g} is not below the true efficacy, so the "
                    "estimate misses it about half the time or more, at any size. Lower it."
                ),
            )

    # By formula.

    def with_given_size(self, rows: Rows) -> Rows:
        if "cases_total" not in rows:
            rows = rows.set(cases_total=rows["sequential"]["looks"][-1])
        return rows

    def formula_power(self, rows: Rows) -> Array:
        total, true = rows["cases_total"], theta(rows, rows["ratio1"])
        power = cases.asymptotic_power(total, theta(rows, rows["ratio0"]), true, rows["_z"], 1)
        if "min_ve_estimate" not in rows:
            return power
        least = theta(rows, effect.complement(rows["min_ve_estimate"]))
        return np.minimum(power, cases.asymptotic_power(total, least, true, 0, 1))

    def formula_step(self, rows: Rows) -> Array:
        def reaches(total: Array) -> Array:
            return self.formula_power(self.at_step(rows, total)) >= rows["target_power"]

        return smallest_whole(reaches, np.ones(rows.count), MAX_CASES)

    def at_step(self, rows: Rows, step: Numbers) -> Rows:
        return rows.set(_step=step, cases_total=step)

    def lowest_step(self, row: Rows) -> int:
        return 1

    def derived(self, rows: Rows) -> dict[str, Any]:
        total, share = rows["cases_total"], theta(rows, rows["ratio1"])
        found = {"events_vaccine": total * share, "events_control": total * (1 - share)}
        return found | subjects.expected_to_yield(rows)

    def unreachable(self, rows: Rows) -> Iterator[Problem]:
        if rows["solve_for"] == "ve1":
            yield from super().unreachable(rows)
        yield from problems(
            rows,
            np.isnan(rows["cases_total"]),
            self.effect_key(rows),
            lambda row: (
                f"no trial of up to {MAX_CASES:,} cases has "
                f"{numbers.percent(row['target_power'])} power for a true efficacy of "
                f"{row['ve1']:.12g} against a null of {row['ve0']:.12g}. Check both, and the "
                "incidence with its unit."
            ),
        )
        yield from self._too_rare(rows)

    def _too_rare(self, rows: Rows) -> Iterator[Problem]:
        if subjects.are_wanted(rows):
            yield from problems(
                rows,
                ~np.isnan(rows["events_total"]) & ~np.less_equal(rows["n_total"], MAX_SUBJECTS),
                "p_control" if "p_control" in rows else "rate_control",
                f"at this incidence the cases need more than {MAX_SUBJECTS:,} participants. Check "
                "it, and its unit.",
            )

    # Exactly.

    def _bound(self, rows: Rows) -> Array:
        total = rows["cases_total"]
        bound = cases.exact_bound(total, theta(rows, rows["ratio0"]), rows["_level"])
        return np.minimum(bound, monitoring.estimate_cap(rows, total))

    def real_power(self, rows: Rows) -> Array:
        if "sequential" not in rows:
            return binomial_cdf(self._bound(rows), rows["cases_total"], theta(rows, rows["ratio1"]))
        row = rows.row(0)
        plan = Plan.of(row)
        return np.array([plan.stopping(row, ratio).power for ratio in rows.column("ratio1")])

    def real_test(self, row: Rows) -> tuple[float, float]:
        if "sequential" not in row:
            return super().real_test(row)
        return self.real_power(row).item(), Plan.of(row).alpha_spent(row)[-1]

    def real_seconds(self, rows: Rows, solving: bool) -> Array:
        total, goal = rows["cases_total"], rows["solve_for"] if solving else "power"
        if "sequential" not in rows:
            return np.asarray({"sample_size": 4e-3 + 2e-5 * total, "ve1": 0.02}.get(goal, 6e-4))
        scanned = total * (0.2 if "spending" in rows["sequential"] else 1) + 10
        tries = {"sample_size": scanned, "ve1": 120}.get(goal, 0) + 5
        return tries * sequential.seconds(total, len(rows["sequential"]["looks"]))

    def exact_size(self, row: Rows) -> Rows:
        if "sequential" not in row:
            return super().exact_size(row)
        total = monitoring.smallest_total(row)
        return self.at_step(row, total).set(cases_total_first=total)

    def solve_really(self, row: Rows) -> Rows:
        if "sequential" not in row:
            return super().solve_really(row)
        if row["solve_for"] != "sample_size" and (found := monitoring.mistake(row)):
            refuse([Problem(found.key, found.message, (row["_index"],))])
        row = super().solve_really(row)
        return row.set(**Plan.of(row).results(row))

    def finish(self, rows: Rows) -> Rows:
        rows = super().finish(rows.set(cases_total_first=np.nan, cases_total_stable=np.nan))
        refuse(self._too_rare(rows))
        total, exposure = rows["cases_total"], monitoring.exposure_ratio(rows)
        if "sequential" in rows:
            bound = np.array([bounds[-1] for bounds in rows.column("efficacy_bounds")], dtype=float)
        else:
            bound = self._bound(rows)
            rows = rows.set(actual_alpha=binomial_cdf(bound, total, theta(rows, rows["ratio0"])))
        rows = rows.set(
            max_vaccine_cases=bound, ve_at_bound=cases.efficacy_at(bound, total, exposure)
        )
        if subjects.are_wanted(rows):
            rows = rows.set(**subjects.assurance(rows))
        if "accrual_time" in rows and "sequential" in rows:
            rows = rows.each(lambda row: {"look_times": subjects.dates_of(row, list(row["looks"]))})
        return rows

    # Reporting.

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        found = super().warnings(rows)
        yield from (notice for notice in found if notice.code != "size_inflated")
        yield from follow_up.warnings(rows)
        yield from subjects.depletion(rows)
        yield from notices(
            rows,
            rows["actual_alpha"] > rows["_level"] * (1 + 1e-9),
            "size_inflated",
            lambda row: (
                f"These bounds have a one-sided type I error of "
                f"{numbers.tail(row['actual_alpha'])}, above the level of "
                f"{numbers.number(row['_level'])}. {self.size_remedy}"
            ),
        )
        if "sequential" not in rows:
            message = "No split of so few cases can succeed, so the power is 0. Raise cases_total."
            yield from notices(rows, rows["max_vaccine_cases"] < 0, "success_impossible", message)
            return
        blocked = [bool(_impossible(rows.row(index))) for index in range(rows.count)]
        yield from notices(rows, np.array(blocked), "success_impossible", _impossible_looks)

    def size_words(self, row: Rows) -> str:
        cases_needed = numbers.counted(row["cases_total"], "case")
        if not subjects.are_wanted(row):
            return cases_needed
        return f"{cases_needed} from {super().size_words(row)}"

    def shown(self, rows: Rows) -> list[str]:
        names = [name for name in super().shown(rows) if name != "actual_alpha"]
        return [*names, "actual_alpha", *(["expected_cases"] if "sequential" in rows else [])]

    def size_columns(self, rows: Rows) -> list[str]:
        people = ["n_total"] if subjects.are_wanted(rows) else []
        return ["cases_total", "max_vaccine_cases", "ve_at_bound", *people]

    def references(self, rows: Rows) -> list[str]:
        function = rows.get("sequential", {}).get("spending")
        spending = [references.LAN_DEMETS] if function else []
        spending += [references.HWANG_SHIH_DECANI] if function == "hwang_shih_decani" else []
        return [references.BLACKWELDER, *spending]

    def exhibits(self) -> dict[str, Exhibit]:
        shared = super().exhibits()
        return {
            **shared,
            "sensitivity": lambda solution: (
                shared["sensitivity"] if solution.analysis.axes else exhibits.incidence_curve
            )(solution),
            "looks": exhibits.looks,
            "success": exhibits.success,
            "futility": exhibits.futility,
            "boundaries": exhibits.boundaries,
            "accrual": exhibits.accrual,
        }


def _impossible(row: Rows) -> list[int]:
    """The looks that cannot succeed, other than those that were given no bound on purpose."""
    bounds = row["efficacy_bounds"]
    given = row["sequential"].get("efficacy_bounds", bounds)
    looks = zip(row["looks"], sequential.can_succeed(bounds), given, strict=True)
    return [look for look, possible, bound in looks if not possible and bound is not None]


def _impossible_looks(row: Rows) -> str:
    looks = numbers.listing(map(numbers.number, _impossible(row)))
    return (
        f"Success is impossible at {looks} cases, whatever the split. Make the "
        "look later, or keep it for futility and safety alone."
    )
