"""The named facts of the first page's templates: ``facts``. A rule's are in ``rule_facts.py``.

There, each sized analysis also has ``analysis.facts``, which are defined in ``facts.py``.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..trial.declaration import EVERYONE
from ..trial.whole import SolvedStudy
from . import answer, wording
from .fact_values import Values

_MOST_FEATURED = 2  # primary analyses that do not set the size, and still get their sentences


@dataclass(frozen=True, kw_only=True, eq=False)
class TrialFacts:
    """What follows from a study as a whole."""

    study: SolvedStudy
    # The first page's ``analyses`` by name, and its ``testing``.
    by_name: Mapping[str, Values]
    testing: Sequence[Values]

    # The analyses

    @property
    def sized(self) -> list[Values]:
        """The trial's analyses that have a size and a power."""
        return [each for each in self.by_name.values() if each["sized"] and each["randomised"]]

    @property
    def observational(self) -> list[Values]:
        """The analyses that are not randomised, each of which is a study apart from the trial."""
        return [each for each in self.by_name.values() if not each["randomised"]]

    @property
    def monitoring(self) -> list[Values]:
        """The analyses that watch for harm."""
        return [each for each in self.by_name.values() if each["monitors"]]

    @property
    def are_separate(self) -> bool:
        """Whether the analyses are several separate calculations, which make no trial."""
        return self.study.trial is None and len(self.by_name) > 1

    @property
    def determining(self) -> list[tuple[str, list[Values]]]:
        """Each solved cohort, or the unnamed whole, with the analyses that determine its size."""
        set_by = self.study.set_by
        if len(set(set_by.values())) == 1 and len(set_by) >= len(self._cohorts):
            set_by = {EVERYONE: next(iter(set_by.values()))}
        for solution in self.study.solutions:
            place = solution.place
            if place.governs and self.study.enrolment and not self.study.is_declared:
                set_by = {EVERYONE: place.joint or (solution.analysis.name,)}
        return [
            (cohort, [self.by_name[name] for name in set_by[cohort]])
            for cohort in (EVERYONE, *self._cohorts)
            if cohort in set_by
        ]

    @property
    def size_is_given(self) -> bool:
        """Whether the enrolment is given, and solved for by nothing."""
        if self.study.is_declared:
            return not self.study.set_by
        rows = [each["row"] for _, together in self.determining for each in together]
        is_solved = [row["solve_for"] == "sample_size" for row in rows]
        governing = [each for each in self.study.solutions if each.place.governs]
        is_by_cases = any(
            "cases_total" in s.rows and "n_control" not in s.rows.given for s in governing
        )
        return len(rows) == 1 and not any(is_solved) and not is_by_cases

    @property
    def featured(self) -> list[Values]:
        """The analyses that the page describes in full: the primary, and any that set the size."""
        if self.are_separate:
            return []
        determining = [each for _, together in self.determining for each in together]
        primary = [each for each in self.sized if each["role"] == "primary"]
        others = [each for each in primary if each not in determining]
        if len(others) > _MOST_FEATURED and determining:
            others = []
        chosen = [*determining, *others] or self.sized[:1]
        return [each for each in self.sized if each in chosen]

    @property
    def described(self) -> list[Values]:
        """The featured analyses that get their own sentences: only the first of many alike."""
        return self.featured[:1] if self._featured_are_alike else self.featured

    @property
    def like_the_first(self) -> list[tuple[str, list[Values]]]:
        """The featured analyses that are not described, by their endpoint."""
        by_endpoint: dict[str, list[Values]] = {}
        for each in self.featured[len(self.described) :]:
            by_endpoint.setdefault(each["endpoint"] or "", []).append(each)
        return list(by_endpoint.items())

    @property
    def _featured_are_alike(self) -> bool:
        """Whether they are many, and differ in nothing that the table of analyses leaves out."""
        names = [each["name"] for each in self.featured]
        solutions = [s for s in self.study.solutions if wording.title(s.analysis) in names]
        untabled = [answer.untabled_inputs(each) for each in solutions]
        are_alike = all(each is not None and each == untabled[0] for each in untabled)
        return len(names) > _MOST_FEATURED and are_alike

    @property
    def short_of_target(self) -> list[Values]:
        """The analyses that are not described, and whose real test misses its target."""
        said = self.described
        return [each for each in self.sized if each["facts"].misses_target and each not in said]

    @property
    def without_participants(self) -> list[Values]:
        """The analyses whose size is in cases alone, for want of an incidence."""
        return [each for each in self.sized if not each["in_trial"]["n_total"]]

    @property
    def unclustered(self) -> list[Values]:
        """The analyses that make no allowance for clusters."""
        return [each for each in self.sized if not each["in_trial"].get("clusters_total")]

    @property
    def with_smaller_clusters(self) -> list[Values]:
        """The analyses that count fewer in each cluster than the trial enrols."""
        smaller = [
            solution.analysis.name
            for solution in self.study.solutions
            if "clusters_total" in solution.in_trial
            and solution.in_trial["clusters_total"] == self.study.size.get("clusters_total")
            and not solution.place.is_the_trial
        ]
        return [self.by_name[name] for name in smaller]

    @property
    def tested(self) -> list[Values]:
        """The analyses that test a hypothesis."""
        return [each for each in self.by_name.values() if each["sized"] and each["level"]]

    @property
    def only_describes(self) -> bool:
        """Whether a trial of several arms has several analyses, none of which tests anything."""
        is_declared = self.study.is_declared and len(self.sized) > 1
        return is_declared and not self.tested and len(self.arms) > 1

    @property
    def tested_outside_rules(self) -> list[Values]:
        """The analyses that test a hypothesis, and that no testing rule names."""
        named = [each for rule in self.testing for each in rule["analyses"]]
        return [each for each in self.tested if each not in named]

    @property
    def has_separate_rules(self) -> bool:
        """Whether the rules fall into families that share no analysis."""
        members = [{each["anchor"] for each in rule["analyses"]} for rule in self.testing]
        linked = members[0] if members else set()
        for names in members * len(members):
            if names & linked:
                linked = linked | names
        return any(not names & linked for names in members)

    # The arms and cohorts

    @property
    def arms(self) -> list[str]:
        """What each arm is given: its own name, or else "vaccine" and the kind of control."""
        trial = self.study.trial
        if self.study.is_declared and trial and set(trial.arms) != {"vaccine", "control"}:
            return list(trial.arms)
        compared = [each for each in self.sized if each["in_trial"].get("allocation_ratio")]
        vaccine, control = (compared or self.sized)[0]["sides"].treatments
        return [vaccine, control] if self.study.size["enrol_control"] else [vaccine]

    @property
    def has_table_of_arms(self) -> bool:
        """Whether a table gives each arm's enrolment."""
        return answer.enrolled(self.study) is not None

    @property
    def shares(self) -> str:
        """The allocation to a declared trial's arms, as in 2:2:1; empty if none is declared."""
        trial = self.study.trial
        return ":".join(map(str, trial.block.values())) if trial and self.study.is_declared else ""

    @property
    def arm_sizes(self) -> list[float]:
        """Each arm's participants; in a trial of clusters, its clusters."""
        enrolment = self.study.enrolment
        assert enrolment
        return list(map(float, (enrolment.clusters or self.study.size["arms"]).values()))

    @property
    def cohorts(self) -> int:
        """How many cohorts are declared."""
        return len(self.study.size["cohorts"])

    @property
    def round_to(self) -> int | None:
        """The multiple to which each solved cohort is raised."""
        return self.study.trial.round_to if self.study.trial else None

    @property
    def is_matched(self) -> bool:
        """Whether clusters are randomised within pairs."""
        return any(each["in_trial"].get("matched") for each in self.sized)

    @property
    def _cohorts(self) -> tuple[str, ...]:
        trial = self.study.trial
        return tuple(cohort for cohort in trial.cohorts if cohort != EVERYONE) if trial else ()
