"""A study's analyses solved as one trial: it is laid out, and each is handed its participants."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..model.design import Solution
from ..model.findings import Notice
from ..model.place_in_trial import PlaceInTrial, Side
from ..runtime import progress
from ..solving import warnings as analysis_warnings
from ..stats.arrays import Numbers
from . import clusters, declared, events, placing, size_from, undeclared, warnings
from .declaration import EVERYONE, Enrolment, Sides, Trial
from .layout import Layout, Work
from .member import Member, by_group, enrolled_in, has_participants, takes_any_cases
from .membership import is_member
from .testing import results as rule_results
from .testing.rule import procedure_of

_NEARLY_ALL = 0.99  # of the participants


@dataclass(frozen=True, kw_only=True)
class SolvedStudy:
    """A solved study. ``size`` and ``testing`` are its ``trial`` and ``testing`` results."""

    solutions: Sequence[Solution]
    size: Mapping[str, Any] = field(default_factory=dict)
    testing: Sequence[Mapping[str, Any]] = ()
    # The trial as it is declared or worked out; None if the analyses are separate calculations.
    trial: Trial | None = None
    is_declared: bool = False
    enrolment: Enrolment | None = None
    # The vaccine arms' size over the control arm's, if there is one control arm.
    allocation: float | None = None
    # For each solved cohort, the analyses whose target sets its size.
    set_by: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


def solve(work: Work, trial: Trial | None, *, is_one_trial: bool = True) -> SolvedStudy:
    """A study's results. ``trial`` is the one that it declares, if any."""
    if trial:
        layout = declared.lay_out(work, trial)
    else:
        layout = undeclared.lay_out(work, is_one_trial=is_one_trial)
    with progress.task("the trial as a whole"):
        placer = _Placer(work, layout)
        solutions = placer.place_all()
    layout = placer.layout
    return SolvedStudy(
        solutions=list(solutions.values()),
        size=_summary(layout),
        testing=placer.testing,
        trial=layout.trial,
        is_declared=layout.is_declared,
        enrolment=layout.enrolment,
        allocation=_allocation(layout),
        set_by=layout.set_by,
    )


@dataclass
class _Placer:
    """Hands each analysis its participants, in an order in which what it depends on is known."""

    work: Work
    layout: Layout
    solutions: dict[str, Solution] = field(default_factory=dict)
    # Each testing rule's result, once the analyses are placed.
    testing: list[dict[str, Any]] = field(default_factory=list)

    def place_all(self) -> dict[str, Solution]:
        """Every analysis, in the order of the study, with its place and its warnings."""
        members = self.layout.members
        self._place([each for each in members.values() if clusters.are_counted_by(each.analysis)])
        self._settle_cluster_sizes()
        self._place([each for each in members.values() if each.ends_trial])
        self._place(list(members.values()))
        self.testing, self.solutions = rule_results.of(self.work.rules, self.solutions)
        self._settle_governing()
        placed = {name: self._with_roles(self.solutions[name]) for name in members}
        of_trial = warnings.of(self.layout, placed, self.work.rules)
        for name, solution in placed.items():
            with self.work.blame(solution.analysis):
                own = [notice for earner, notice in of_trial if earner == name]
                placed[name] = _with_warnings(solution, own)
        self.work.check()
        return placed

    def _place(self, members: Sequence[Member]) -> None:
        for member in members:
            if member.name in self.solutions:
                continue
            if source := member.analysis.size_from:
                self._place([self.layout.members[source]])
            with self.work.blame(member.analysis):
                self.solutions[member.name] = self._placed(member)
        self.work.check()

    def _placed(self, member: Member) -> Solution:
        """A member's solution, with itself as it stands in the trial."""
        analysis = member.analysis
        if member.alone and not (is_member(analysis) or analysis.size_from):
            place = PlaceInTrial(vaccine=member.vaccine, control=member.control)
            if trial := self.layout.trial:
                place = replace(
                    place,
                    has_every_arm=len(member.vaccine.arms + member.control.arms)
                    in (0, len(trial.arms)),
                )
            alone = replace(member.alone, place=place)
            return replace(alone, placed=alone.adopted())
        source = self.solutions.get(analysis.size_from or "")
        if source:
            source = source.placed if source.place.moved or self.layout.is_declared else source
        sides = size_from.sides(analysis, source) if source else member.sides(self.layout.enrolment)
        date = self._date(member)
        if member.alone:
            governs = member.name == self.layout.governing or any(
                (member.name,) == names for names in self.layout.set_by.values()
            )
            governs &= procedure_of(member.name, self.work.rules) is None
            alone, placed = member.alone, placing.in_trial(member, sides, date, governs=governs)
        else:
            alone = placed = self.work.solved(placing.handed(member, sides, date))
        placed = placing.with_power_in_trial(placed, ends_trial=member.ends_trial)
        placed = placing.with_enrolment(placed, sides)
        if member.alone is None:
            alone = placed
        elif is_member(analysis):
            powers = placing.scenario_powers(member, sides, placed)
            alone = replace(alone, rows=alone.rows.set(power_in_trial=powers))
        place = self._place_of(member, sides, alone, placed, source)
        return replace(alone, place=place, placed=replace(placed, place=place))

    def _date(self, member: Member) -> Numbers | None:
        """When the end of the trial has an analysis made, if that is known."""
        if member.ends_trial or self.layout.trial is None:
            return None
        ending = [each.in_trial for each in self.solutions.values() if each.place.ends_trial]
        return events.end_date(ending, member.analysis)

    def _place_of(
        self,
        member: Member,
        sides: Sides,
        alone: Solution,
        placed: Solution,
        source: Solution | None,
    ) -> PlaceInTrial:
        analysis, layout, row = member.analysis, self.layout, placed.base
        sizes = ("n_total", "n_vaccine", "clusters_total", "cases_total")
        moved = takes_any_cases(placed.design) != takes_any_cases(alone.design) or any(
            abs(row[name] - alone.base[name]) > 0
            for name in sizes
            if name in row and name in alone.rows
        )
        place = PlaceInTrial(
            ends_trial=member.ends_trial,
            allocation=member.ratio if layout.is_declared else layout.allocation,
            moved=moved,
            source=analysis.size_from,
            bounds=size_from.bounds(analysis, source) if source else {},
        )
        named = layout.members[analysis.size_from] if analysis.size_from else member
        if layout.is_declared and layout.trial:
            has_every_arm = {*named.vaccine.arms, *named.control.arms} == set(layout.trial.arms)
            place = replace(
                place, vaccine=named.vaccine, control=named.control, has_every_arm=has_every_arm
            )
        if not is_member(analysis) or not has_participants(analysis):
            return place
        is_handed = layout.is_declared or bool(source)
        if is_handed and not clusters.are_counted_by(analysis):
            taken = by_group(member.adopted().analysis, sides)
            place = replace(place, taken={group: int(size) for group, size in taken.items()})
        if layout.enrolment is None:
            return replace(place, is_the_trial=layout.trial is None and not source)
        enrolled, everyone = sum(enrolled_in(placed.design, row)), layout.enrolment.total
        is_clustered = clusters.are_counted_by(analysis)
        return replace(
            place,
            is_the_trial=bool(enrolled == everyone),
            is_part=bool(member.exactly)
            and member.name != layout.governing
            and bool(enrolled < _NEARLY_ALL * everyone),
            ignores_clusters=bool(layout.enrolment.clusters) and not is_clustered,
        )

    def _settle_cluster_sizes(self) -> None:
        """Enrol a declared trial's clusters at their sizes, now that any solved one is known."""
        enrolment, members = self.layout.enrolment, self.layout.members
        if self.layout.is_declared and enrolment and enrolment.clusters:
            scenarios = [(members[name], each.in_trial) for name, each in self.solutions.items()]
            sizes = clusters.sizes(enrolment.arms, scenarios)
            enrolment = clusters.enrolment(enrolment.clusters, sizes)
            self.layout = replace(self.layout, enrolment=enrolment)

    def _settle_governing(self) -> None:
        """Of the analyses whose target last raised the trial, the one with the least power."""
        if self.layout.set_by:
            *_, names = self.layout.set_by.values()
            least = min(names, key=lambda name: self.solutions[name].in_trial.stated_power)
            self.layout = replace(self.layout, governing=least)

    def _with_roles(self, solution: Solution) -> Solution:
        """A solution whose place says what it governs and decides, and whom it is sized with."""
        name = solution.analysis.name
        joint = next((r for r in self.work.rules if r.power and name in r.analyses), None)
        control = self.layout.members[name].control
        comparators = [
            each.analysis.inputs.get("comparator")
            for each in self.layout.members.values()
            if each.control == control
        ]
        place = replace(
            solution.place,
            governs=name == self.layout.governing,
            sets_size=self._sets_size(solution),
            decides=self.layout.trial is None or name == self._deciding(),
            comparator=next(filter(None, comparators), None) if self.layout.trial else None,
            joint=joint.analyses if joint else (),
            joint_target=joint.power if joint else None,
        )
        assert solution.placed
        return replace(solution, place=place, placed=replace(solution.placed, place=place))

    def _sets_size(self, solution: Solution) -> bool:
        name, layout = solution.analysis.name, self.layout
        if layout.is_declared:
            return any(name in names for names in layout.set_by.values())
        stands_apart = layout.trial is None or not solution.design.randomised
        is_given = "n_control" in solution.rows.given
        return (stands_apart or name == layout.governing) and not is_given

    def _deciding(self) -> str | None:
        """The analysis whose success alone is the trial's, if there is one."""
        tested = [a for a in self.work.analyses.values() if is_member(a) and "alpha" in a.inputs]
        primary = [each.name for each in tested if each.role == "primary"]
        primary = primary or [each.name for each in tested if not each.role]
        shared = {n for rule in self.work.rules if rule.rule != "sequence" for n in rule.analyses}
        return primary[0] if len(primary) == 1 and primary[0] not in shared else None


def _with_warnings(solution: Solution, of_trial: Sequence[Notice]) -> Solution:
    """A solution with the warnings of its adopted scenario, as that stands in the trial."""
    assert solution.placed
    analysis, of_trial = solution.analysis, list(of_trial)
    # A size that is given may allow for the clusters already, and earns no warning.
    is_handed = analysis.borrowed or solution.rows.get("solve_for") == "sample_size"
    if solution.place.ignores_clusters and is_handed:
        of_trial.append(analysis_warnings.clustering_ignored(1))
        if analysis.size_from:
            ignored = analysis_warnings.clustering_ignored(solution.rows.count)
            solution = replace(solution, warnings=(*solution.warnings, ignored))
    assert solution.placed
    found = analysis_warnings.in_trial(solution, tuple(of_trial))
    return replace(solution, placed=replace(solution.placed, warnings=found))


def _allocation(layout: Layout) -> float | None:
    trial = layout.trial
    if not (layout.is_declared and trial and trial.control):
        return layout.allocation
    control = trial.arms[trial.control]
    return (sum(trial.arms.values()) - control) / control


def _summary(layout: Layout) -> dict[str, Any]:
    """The ``trial`` result: the enrolment, any clusters, and the analysis that governs."""
    enrolment, trial = layout.enrolment, layout.trial
    if enrolment is None or trial is None:
        unsettled = dict.fromkeys(("enrol_vaccine", "enrol_control", "enrol_total"))
        return unsettled | {"governing": layout.governing, "arms": {}, "cohorts": {}}

    def by_side(stem: str, by_arm: Mapping[str, Numbers]) -> dict[str, float]:
        total, control = float(sum(by_arm.values())), float(by_arm.get(trial.control or "", 0))
        return {
            f"{stem}_vaccine": total - control,
            f"{stem}_control": control,
            f"{stem}_total": total,
        }

    arms = {arm: float(enrolment.on(Side(arms=(arm,)))) for arm in enrolment.arms}
    found: dict[str, Any] = by_side("enrol", arms)
    if enrolment.clusters:
        found |= by_side("clusters", enrolment.clusters)
    cohorts = {
        cohort: float(sum(by_arm.values()))
        for cohort, by_arm in enrolment.people.items()
        if cohort != EVERYONE
    }
    return found | {"governing": layout.governing, "arms": arms, "cohorts": cohorts}
