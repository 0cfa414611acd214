"""The rules on the inputs of every sample-size design."""

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from ... import numbers
from ...stats.arrays import Numbers
from . import effect
from .design import Design
from .findings import Problem, problems
from .key import ARMS, OPTIMAL
from .rows import Rows
from .rules import Given, forbids, needs, one_of, values_of


class SizedInputs(Design):
    """Which keys and values go together when size, power or efficacy is solved for."""

    # What the arms are counted in.
    unit: ClassVar[str] = "n"
    # The keys that can state the true effect.
    effect_keys: ClassVar[tuple[str, ...]] = ("ve1", "ratio1")
    # The method that uses the real test, and why optimal allocation is refused, if it is.
    real_method: ClassVar[str]
    no_optimum: ClassVar[str] = ""

    def conflicts(self, given: Given) -> Iterator[Problem]:
        yield from needs(given, "alpha")
        yield from effect.conflicts(given, self.keys["ve0"].default is not None)
        if (goal := given.get("solve_for", "sample_size")) is None:
            return
        solving = f"while solving for {goal}. Remove it, or change solve_for."
        if goal == "power":
            yield from forbids(given, "power", why=solving)
        else:
            yield from needs(given, "power", why="Add the target, such as power: 90%.")
        if goal == "ve1":
            yield from forbids(given, *self.effect_keys, why=solving)
        elif len(self.effect_keys) > 1:
            yield from one_of(given, *self.effect_keys)
        else:
            yield from needs(given, *self.effect_keys)
        if goal == "sample_size":
            yield from forbids(given, *self.size_keys, why=solving)
        else:
            yield from self.size_conflicts(given, goal)
        if OPTIMAL in values_of(given, "allocation_ratio") and (why := self.optimum_bar(given)):
            yield Problem("allocation_ratio", f"optimal is not available {why} Give a ratio.")

    @property
    def size_keys(self) -> tuple[str, ...]:
        return tuple(f"{self.unit}_{arm}" for arm in ARMS)

    def answer_keys(self, row: Rows) -> tuple[str, ...]:
        solved = {"ve1": self.effect_keys[:1], "cluster_size": ("cluster_size",)}
        return (*self.size_keys, *solved.get(row["solve_for"], ()))

    def size_conflicts(self, given: Given, goal: str) -> Iterator[Problem]:
        """The rules on the size, where it is given."""
        vaccine, control = self.size_keys
        yield from needs(given, control, why=f"Solving for {goal} needs the size; add it.")
        if vaccine in given:
            why = f"together with {vaccine}, which fixes the allocation. Keep one of them."
            yield from forbids(given, "allocation_ratio", why=why)

    def optimum_bar(self, given: Given) -> str:
        """Why the allocation cannot be optimised, if it cannot."""
        if given.get("solve_for", "sample_size") != "sample_size":
            return "unless solving for the sample size."
        if given.get("method") == "simulation":
            return "with method: simulation. Find the ratio with method: asymptotic first."
        return self.no_optimum

    def defaults(self, given: Given) -> dict[str, Any]:
        defaults = super().defaults(given)
        if "ratio0" in given:
            defaults.pop("ve0", None)
        if self.size_keys[0] in given and len(self.size_keys) > 1:
            del defaults["allocation_ratio"]
        return {k: v for k, v in defaults.items() if not self.idle(k, {**defaults, **given})}

    def idle(self, name: str, settings: Given) -> str:
        """Why a key that every design accepts would change nothing here, if it would not."""
        simulates = self.real_method == "simulation" and (
            settings["method"] == "simulation" or settings["check"] != "none"
        )
        timed = any(self.keys[k].kind in ("rate", "duration") for k in settings if k in self.keys)
        if name in ("seed", "simulations") and not simulates:
            return "nothing is simulated"
        if name == "time_unit" and not timed:
            return "no rate or duration is given"
        if name == "rounding" and settings["solve_for"] != "sample_size":
            return "the size of the arms is not being solved for"
        return ""

    def screen(self, rows: Rows) -> Iterator[Problem]:
        if not ("alpha" in rows and "sides" in rows and ("ve0" in rows or "ratio0" in rows)):
            return
        rows = self.prepared(rows)
        yield from effect.screen_level(rows)
        yield from problems(
            rows,
            rows["target_power"] <= rows["_level"],
            "power",
            lambda row: (
                f"{row['target_power']:g} is not above the level of the test, which any "
                "trial reaches. A usual target is 0.8 or 0.9."
            ),
        )
        null_key = "ratio0" if "ratio0" in rows["_given"] else "ve0"
        for ratio, key in (("ratio0", null_key), ("ratio1", self.effect_key(rows))):
            if ratio in rows:
                yield from self.impossible_risks(rows, ratio, key)
        if "ratio1" in rows and rows.get("solve_for") not in ("power", "ve1", None):
            yield from effect.screen(rows, self.effect_key(rows))

    def impossible_risks(self, rows: Rows, ratio: str, key: str) -> Iterator[Problem]:
        """A ratio must leave the vaccine arm's risk below 1."""
        if "p_control" in rows:
            yield from problems(
                rows,
                rows[ratio] * rows["p_control"] >= 1 - 1e-15,
                key,
                lambda row: (
                    f"a ratio of {numbers.number(row[ratio])} and p_control "
                    f"{row['p_control']:g} give the vaccine arm a risk of 1 or more. Check both: "
                    "a percentage needs its % sign, and the efficacy must be above "
                    f"{numbers.percent(1 - 1 / row['p_control'])}."
                ),
            )

    def effect_key(self, rows: Rows) -> str:
        """The key that states the true effect, for a message to point at."""
        return next((key for key in self.effect_keys if key in rows["_given"]), "power")

    def stated_ratio(self, rows: Rows) -> Numbers | None:
        """The true ratio, from whichever key states it."""
        if "ve1" in rows:
            return effect.complement(rows["ve1"])
        for name in self.effect_keys[2:]:
            control = name.replace("_vaccine", "_control")
            if name in rows and control in rows:
                return rows[name] / rows[control]
        return rows.get("ratio1")

    def prepared(self, rows: Rows) -> Rows:
        """The inputs with the hypotheses and the effect on the scales that solving uses."""
        ratio1 = self.stated_ratio(rows)
        reversible = len(self.keys["alternative"].choices) > 1
        rows = effect.with_hypotheses(rows, ratio1 if reversible else None)
        if ratio1 is not None:
            rows = rows.set(ratio1=ratio1, ve1=rows.get("ve1", effect.complement(ratio1)))
        return rows.set(target_power=rows.get("power", np.nan))
