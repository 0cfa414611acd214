"""What all sample-size designs share in solving: whole numbers, dropout and the check."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from ... import numbers
from ...stats import rounding
from ...stats.arrays import Array, Numbers
from . import allocation, charts, check, effect
from .design import Exhibit
from .findings import Notice, Problem, notices, problems, refuse
from .key import ARMS, MAX_SUBJECTS
from .rows import Rows
from .sized_inputs import SizedInputs

# Below this an approximation is doubtful; where the check speaks, only below the second.
_FEW_CASES, _FEW_CASES_CHECKED = 5, 3


class SizedDesign(SizedInputs):
    """A design with a power formula and a real test, which can be solved for size, power or VE."""

    total = "n_total"
    # The least that an arm can have.
    least: ClassVar[int] = 1
    # The assumptions that power is least sure of; the first that is given is drawn.
    nuisances: ClassVar[tuple[str, ...]] = ("p_control", "rate_control")
    # What would mend a test whose type I error is too high.
    size_remedy: ClassVar[str] = "Use more participants or a more even allocation, or lower alpha."

    # What a design supplies.

    @abstractmethod
    def formula_power(self, rows: Rows) -> Array:
        """Asymptotic power at the sizes and ``ratio1`` in the rows."""

    @abstractmethod
    def derived(self, rows: Rows) -> dict[str, Any]:
        """The design's own results at the sizes and ``ratio1`` in the rows, with expected cases."""

    @abstractmethod
    def real_test(self, row: Rows) -> tuple[float, float]:
        """The power and the size of the test itself, in one scenario."""

    @abstractmethod
    def solve_really(self, row: Rows) -> Rows:
        """One scenario solved on the real test's power, starting from the formula's answer."""

    @abstractmethod
    def real_power(self, rows: Rows) -> Array:
        """The real test's power along a curve through one scenario."""

    @abstractmethod
    def real_seconds(self, rows: Rows, solving: bool) -> Array:
        """A rough cost of ``solve_really`` or ``real_test``; infinite past the limits."""

    def highest_ratio(self, rows: Rows) -> Numbers:
        """The ratio at which the vaccine arm's risk would be 1."""
        return 1 / rows["p_control"] if "p_control" in rows else 1e6 * rows["ratio0"]

    # Solving by formula, on arrays.

    def plan(self, rows: Rows) -> Rows:
        rows = self.prepared(rows)
        rows = rows.set(
            _optimal=np.isnan(rows.get("allocation_ratio", 1)),
            _simulated=self.real_method == "simulation",
        )
        if rows["solve_for"] != "sample_size":
            rows = self.with_given_size(rows)
        elif np.any(rows["_optimal"]):
            rows = allocation.by_formula(rows, self.solve_by_formula)
        rows = self.solve_by_formula(rows)
        refuse(self.unreachable(rows))
        refuse(check.beyond_limits(self, rows))
        return rows

    def with_given_size(self, rows: Rows) -> Rows:
        """Both arms' sizes and their ratio, from the two of them that are given."""
        vaccine, control = self.size_keys
        if vaccine in rows:
            return rows.set(allocation_ratio=rows[vaccine] / rows[control])
        size = rounding.ceil(rows["allocation_ratio"] * rows[control])
        refuse(
            problems(
                rows,
                size < self.least,
                "allocation_ratio",
                f"this leaves {vaccine} below {self.least}. Raise it, or raise {control}.",
            )
        )
        return rows.set(**{vaccine: size})

    def solve_by_formula(self, rows: Rows) -> Rows:
        """The rows with all their results; NaN where the target cannot be reached."""
        if rows["solve_for"] == "sample_size":
            rows = self.at_step(rows, self.formula_step(rows))
        elif rows["solve_for"] == "ve1":
            rows = effect.detectable(rows, self.formula_power, self.highest_ratio(rows))
        return self.described(rows.set(power=self.formula_power(rows)))

    def formula_step(self, rows: Rows) -> Array:
        """The first step of the rounding rule at which the formula reaches the target."""

        def reaches(*sizes: Numbers) -> Array:
            sized = rows.set(**dict(zip(self.size_keys, sizes, strict=True)))
            return self.formula_power(sized) >= rows["target_power"]

        ratios = rows.column("allocation_ratio")
        return rounding.smallest_step(
            reaches, ratios, rows["rounding"], least=self.least, most=MAX_SUBJECTS
        )

    def at_step(self, rows: Rows, step: Numbers) -> Rows:
        """These rows at a step of the rounding rule."""
        sizes = rounding.split(step, rows["allocation_ratio"], rows["rounding"])
        return rows.set(_step=step, **dict(zip(self.size_keys, sizes, strict=True)))

    def lowest_step(self, row: Rows) -> int:
        return int(rounding.lowest_step(row["allocation_ratio"], row["rounding"], self.least))

    def described(self, rows: Rows) -> Rows:
        """Add everything that follows from the sizes and the effect."""
        rows = rows.set(**self.derived(rows))
        found = {"n_total": rows["n_vaccine"] + rows["n_control"]}
        found["events_total"] = rows["events_vaccine"] + rows["events_control"]
        if "dropout" in rows:
            for arm in ARMS:
                found[f"enrol_{arm}"] = rounding.enrolment(rows[f"n_{arm}"], rows["dropout"])
                found[f"dropouts_{arm}"] = found[f"enrol_{arm}"] - rows[f"n_{arm}"]
            for name in ("enrol", "dropouts"):
                found[f"{name}_total"] = found[f"{name}_vaccine"] + found[f"{name}_control"]
        if "n_total_equal" in rows:
            found["allocation_saving"] = 1 - found["n_total"] / rows["n_total_equal"]
        return rows.set(**found)

    def unreachable(self, rows: Rows) -> Iterator[Problem]:
        """Targets that the formula cannot reach within the limits."""
        if rows["solve_for"] == "ve1":
            if rows["method"] != "exact":
                yield from problems(rows, np.isnan(rows["ve1"]), "power", self.undetectable)
        elif rows["solve_for"] == "sample_size":
            yield from problems(
                rows,
                np.isnan(rows["power"]) | (rows["n_total"] > MAX_SUBJECTS),
                self.effect_key(rows),
                lambda row: (
                    f"no trial of up to {MAX_SUBJECTS:,} participants has "
                    f"{numbers.percent(row['target_power'])} power for a true efficacy of "
                    f"{row['ve1']:.12g} against a null of {row['ve0']:.12g}. Check both, "
                    "and the incidence with its unit."
                ),
            )
            return
        too_many = f"the trial would have over {MAX_SUBJECTS:,} participants. Make it smaller."
        yield from problems(rows, rows["n_total"] > MAX_SUBJECTS, self.size_keys[-1], too_many)

    def undetectable(self, row: Rows) -> str:
        return (
            f"no efficacy gives {numbers.percent(row['target_power'])} power at this size. "
            f"Raise {self.size_keys[-1]}, or lower the target."
        )

    # The real test, one scenario at a time.

    def seconds(self, rows: Rows) -> float:
        if rows["method"] != "asymptotic":
            searches = np.where(rows["_optimal"], 45, 1)
            return float(rows.spread(searches * self.real_seconds(rows, solving=True)).sum())
        return float(check.costs(self, rows)[check.chosen(self, rows)].sum())

    def finish(self, rows: Rows) -> Rows:
        if rows["method"] == "asymptotic":
            return check.run(self, rows)
        rows = rows.set(_index=np.arange(rows.count))
        return self.described(rows.each(self.solve_really))

    def power(self, rows: Rows) -> Array:
        """Power by the analysis's own method, along a curve through one scenario."""
        return self.formula_power(rows) if rows["method"] == "asymptotic" else self.real_power(rows)

    def nuisance_power(self, row: Rows, name: str, values: Array) -> Array:
        """Power at the adopted size, at other values of an assumption."""
        return self.power(row.set(**{name: values}))

    # Reporting.

    def warnings(self, rows: Rows) -> Iterator[Notice]:
        yield from check.warnings(self, rows)
        yield from effect.suspect_level(rows)
        fewest = np.minimum(rows["events_vaccine"], rows["events_control"])
        few = np.where(np.isnan(rows.get("check_power", np.nan)), _FEW_CASES, _FEW_CASES_CHECKED)
        yield from notices(
            rows,
            fewest < 1,
            "under_one_case",
            "Less than one case is expected in an arm, where no approximation can be trusted and "
            "the result turns on single cases. Plan for a less extreme efficacy, more "
            "participants or longer follow-up.",
        )
        yield from notices(
            rows,
            (rows["method"] == "asymptotic") & (fewest >= 1) & (fewest < few),
            "few_cases",
            "Few cases are expected in an arm, where power formulas are unreliable. "
            f"Set method: {self.real_method}.",
        )
        yield from notices(
            rows,
            (rows["sides"] == 2) & (rows["_direction"] < 0) & (rows["ve0"] != 0),
            "wrong_side",
            lambda row: (
                "The true efficacy lies below the margin, so this is the power to show that the "
                f"vaccine falls short of it. {effect.likely_slip(row)}"
            ),
        )
        yield from notices(
            rows,
            effect.advantage(rows) < 0,
            "wrong_side",
            lambda row: (
                "The true efficacy lies on the null's side, so the power is below the "
                f"significance level. {effect.likely_slip(row)}"
            ),
        )
        yield from effect.suspect_efficacies(rows)
        for name in rows["_given"]:
            if reason := self.idle(name, rows):
                message = f"The key {name} has no effect, because {reason}. Remove it."
                yield Notice(code="unused_key", rows=tuple(range(rows.count)), message=message)

    def headline(self, row: Rows) -> str:
        power = f"{numbers.power(row['power'], row['target_power'])} power"
        if row["solve_for"] == "ve1":
            power += f" at an efficacy of {numbers.percent(row['ve1'])}"
        return f"{self.size_words(row)}, {power}"

    def size_words(self, row: Rows) -> str:
        """The size of the trial, in a few words."""
        enrol = f" ({numbers.number(row['enrol_total'])} to enrol)" if "dropout" in row else ""
        return numbers.counted(row["n_total"], "evaluable participant") + enrol

    def shown(self, rows: Rows) -> list[str]:
        names = ["ve1"] if rows["solve_for"] == "ve1" else []
        names += ["allocation_ratio"] if np.any(rows["_optimal"]) else []
        names += [*self.size_columns(rows), "power"]
        return names + (["actual_alpha"] if rows["method"] != "asymptotic" else [])

    def size_columns(self, rows: Rows) -> list[str]:
        """The results table's columns on the size of the trial."""
        return ["n_vaccine", "n_control", "n_total", "events_total"]

    def exhibits(self) -> dict[str, Exhibit]:
        return {
            "sensitivity": lambda solution: charts.sensitivity(self, solution),
            "power_curve": lambda solution: charts.power_curve(self, solution),
            "allocation": lambda solution: charts.allocation_curve(self, solution),
        }
