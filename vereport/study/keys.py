"""The keys of a study file that belong to no design."""

import re
from dataclasses import replace

from .. import designs
from ..model.key import MAX_SUBJECTS, SUBJECTS, Key, Limits
from ..parts.keys import looks as look_keys
from ..parts.keys.settings import TARGET
from ..trial.testing.rule import PROCEDURES

FORMAT = 1


def _text(name: str, label: str, definition: str, *synonyms: str, required: bool = False) -> Key:
    return Key(name, "text", label, definition, synonyms=synonyms, required=required)


def _list(name: str, label: str, definition: str, *members: Key) -> Key:
    """A key for a list of mappings. An item may also be plain text, which is its first member."""
    return Key(name, "group", label, definition, members=members, many=True)


STUDY = (
    _text("title", "Title", "The trial's title, which a report needs.", "name", "study_title"),
    _text("protocol", "Protocol", "The protocol's number.", "protocol_number", "protocol_id"),
    _text("protocol_version", "Protocol version", "The protocol's version."),
    _text("sap_version", "SAP version", "The version of the statistical analysis plan.", "version"),
    Key("date", "date", "Date", "The date of this version."),
    _text("sponsor", "Sponsor", "The trial's sponsor."),
    _text(
        "registration",
        "Registration",
        "The trial's number in a public register.",
        "nct",
        "registry",
    ),
    _list(
        "authors",
        "Authors",
        "Who wrote the appendix.",
        _text("name", "Name", "The author's name."),
        _text("role", "Role", "The author's role."),
        _text("affiliation", "Affiliation", "The author's organisation."),
    ),
    _list(
        "revisions",
        "Revision history",
        "The versions so far.",
        _text("description", "Change", "What changed.", "change", required=True),
        _text("version", "Version", "The version's number."),
        Key("date", "date", "Date", "The version's date."),
        _text("author", "Author", "Who made the change."),
    ),
    _list(
        "signatures",
        "Signatures",
        "Who signs the appendix.",
        _text("role", "Role", "The capacity in which they sign."),
        _text("name", "Name", "The signatory's name; if left out, there is room to write it."),
    ),
)
REPORT = (
    Key(
        "paper",
        "choice",
        "Paper",
        "The page size of the PDF and Word documents.",
        choices={"letter": "US letter", "a4": "A4"},
        default="letter",
        synonyms=("paper_size", "page_size"),
    ),
    _text("appendix", "Appendix", "Numbers the sections B.1 and the tables B-1, if it is B."),
    Key(
        "spelling",
        "choice",
        "Spelling",
        "The spelling of the report's own words. Yours stay as you typed them.",
        choices={"uk": "British", "us": "American"},
        default="uk",
        synonyms=("language", "lang", "locale", "english"),
        common_mistakes={
            "american.*|usa|en.us|u.s.?": "Did you mean us?",
            "british.*|gb|en.gb|u.k.?": "Did you mean uk?",
        },
    ),
    Key(
        "participant",
        "text",
        "Word for a participant",
        "The report's noun, such as subject; with an unusual plural, as in person/people.",
        default="participant",
        synonyms=("participants", "subject", "subjects", "noun"),
    ),
)


DESIGN = Key(
    "design",
    "choice",
    "Design",
    "The kind of analysis.",
    choices={name: name for name in designs.NAMES},
    required=True,
    synonyms=("type", "kind", "model"),
    common_mistakes={
        "binomial|binary|(attack.rate|risk.ratio|relative.risk)s?": "Did you mean proportions?",
        "poisson|(incidence.)?rates?|incidence|rate.ratio": "Did you mean poisson_rates?",
        "survival|log.?rank|time.to.event|hazard.ratio": "Did you mean cox?",
        "event.driven|case.driven|events|(group.)?sequential": "Did you mean cases?",
        "cluster.randomi[sz]ed|clustered|crt": "Did you mean cluster?",
        "boi|burden": "Did you mean burden_of_illness?",
    },
)
NAME = _text("name", "Name", "The analysis's name, which heads its section.", "label")
# What an analysis says about itself, besides its name.
DESCRIPTIONS = (
    _text("endpoint", "Endpoint", "The endpoint, in the protocol's words.", "outcome"),
    Key(
        "role",
        "choice",
        "Role",
        "The analysis's place in the trial. Any but a primary one gets a short section.",
        choices={role: role for role in ("primary", "secondary", "safety", "exploratory")},
    ),
    _text("population", "Population", "The analysis set, in the protocol's words.", "analysis_set"),
    Key(
        "intercurrent_events",
        "text",
        "Intercurrent events",
        "How intercurrent events are handled: as text, or as a mapping from each to its handling.",
        may_map=True,
        synonyms=("estimand",),
    ),
)
LABELS = (NAME, *DESCRIPTIONS)


def _both_arms(per_arm: re.Match[str]) -> str:
    return f"A count is the total enrolled over both arms: at 1:1, write {2 * int(per_arm[1])}."


def _names(name: str, label: str, definition: str, *synonyms: str) -> Key:
    """A key for one name, or a list of them."""
    return Key(name, "text", label, definition, many=True, synonyms=synonyms)


ENROL = Key(
    "enrol",
    "count",
    "Enrolment",
    "The total who are enrolled, if that is given and not solved for.",
    limits=SUBJECTS,
    axis=False,
    synonyms=("enroll", "enrolment", "enrollment", "n", "n_total", "size", "sample_size"),
)
TRIAL = (
    Key(
        "arms",
        "group",
        "Arms",
        "Their names with whole shares, or a list of names for equal shares. By default, vaccine "
        "and control at 1:1.",
        many=True,
        synonyms=("groups", "treatments"),
        relatives={
            "allocation_ratio allocation ratio randomisation randomization": "Give the shares "
            "under arms, as in {Vaccine: 2, Placebo: 1}."
        },
    ),
    _text(
        "control",
        "Control arm",
        "It may be left out if just one arm's name holds placebo, control or comparator.",
        "control_arm",
        "reference",
    ),
    Key(
        "cohorts",
        "group",
        "Cohorts",
        "Separate groups, each randomised to all the arms. Each has a count or is needed, as all "
        "in a list are; or else each has a percentage.",
        many=True,
        synonyms=("strata", "age_groups", "populations"),
    ),
    ENROL,
    Key(
        "round_to",
        "count",
        "Rounding of the enrolment",
        "Each cohort that is solved for is raised to a multiple of this.",
        limits=SUBJECTS,
        axis=False,
        synonyms=("round", "rounding", "round_up"),
    ),
)
# The keys by which an analysis says which of a declared trial's participants it has.
MEMBERSHIP = (
    _names(
        "vaccine_arm",
        "Vaccine side",
        "An arm, or a list that is pooled, or the lots. By default, the only arm that is not the "
        "control; for safety, every arm that is no analysis's control.",
        "arm",
    ),
    _names(
        "control_arm", "Control side", "An arm, or a list that is pooled. By default, the control."
    ),
    _names("cohort", "Cohort", "A cohort, or a list that is pooled. By default, all.", "stratum"),
    _names(
        "control_cohort",
        "Cohort of the control side",
        "Another cohort to compare with, which is then not a randomised comparison.",
    ),
)
# Those keys, and the ones by which an analysis takes a part of the trial or another's size.
SHARING = (
    *MEMBERSHIP,
    _text(
        "size_from",
        "Size taken from",
        "With no trial, the analysis whose enrolment this one takes; for an estimate, its bounds.",
        "n_from",
        "same_size_as",
    ),
    Key(
        "subset",
        "subset",
        "Subset",
        "The share, or the number, of its participants that this analysis keeps; or, in a trial, "
        "needed for as many as its target needs.",
        word="needed",
        limits=Limits(above=0, most=MAX_SUBJECTS),
        axis=False,
        synonyms=("subsample", "substudy", "subcohort"),
        common_mistakes={r"(\d+) ?[a-z ]*(per|/|in each|each|an?) ?(arm|group)": _both_arms},
    ),
)
# The keys of one rule in the ``testing`` section.
RULE = (
    Key(
        "rule",
        "choice",
        "Rule",
        "All must succeed; a sequence is tested until one fails; any is enough; or a procedure "
        "shares the level: holm, hochberg, graph or dunnett.",
        choices={rule: rule for rule in ("all", "sequence", "any", *PROCEDURES)},
        required=True,
        common_mistakes={
            "co.?primary|intersection.union": "Did you mean all?",
            "hierarch.*|fixed.sequence|gatekeeping": "Did you mean sequence?",
            "bonferroni|split|either": "Did you mean any?",
            "(bonferroni.)?holm.*|step.?down": "Did you mean holm?",
            "step.?up": "Did you mean hochberg?",
            "graphical.*|bretz.*|maurer.*|fallback": "Did you mean graph?",
            "benjamini.*|fdr|bh": "A false discovery rate is not offered. hochberg keeps the "
            "family's type I error.",
        },
    ),
    Key("analyses", "text", "Analyses", "Their names, in order.", many=True, required=True),
    Key(
        "alpha",
        "level",
        "Level of the family",
        "With any: the one-sided level that the analyses' levels must not exceed in sum.",
        limits=Limits(above=0, below=0.5),
        axis=False,
    ),
    replace(
        TARGET, definition="With all: the joint power that the analyses are sized for.", axis=False
    ),
    Key(
        "correlation",
        "variation",
        "Correlation",
        "Of the analyses' statistics: one number for every pair, or a matrix in their order. By "
        "default they are independent.",
        limits=Limits(least=0, most=1),
        axis=False,
        synonyms=("corr", "correlations", "correlation_matrix"),
    ),
    Key(
        "weights",
        "group",
        "Weights",
        "With graph: each analysis's first share of the level, by its name; 0 if it is left out.",
        synonyms=("hypotheses", "initial_weights"),
    ),
    Key(
        "transitions",
        "group",
        "Transitions",
        "With graph: for each analysis, the shares in which it passes its level to others.",
        synonyms=("edges", "transition_matrix"),
    ),
    replace(
        look_keys.SPENDING,
        definition="With a sequence whose first analysis has interim looks: the function that sets "
        "the later analyses' bounds.",
        choices=look_keys.FUNCTIONS,
    ),
    look_keys.GAMMA,
    replace(look_keys.RHO, relatives={"r": "For a correlation, write correlation."}),
)
RATIONALE = Key(
    "rationale",
    "group",
    "Rationale",
    "Text for any key, printed beside the assumption, or for any warning's code.",
    synonyms=("justification", "reason", "note", "source"),
)
# The keys of an analysis under which its other keys are named again.
STRUCTURE = (
    Key("scenarios", "group", "Scenarios", "A list of values that go together, as one axis."),
    Key("base", "group", "Base scenario", "The values of the scenario that the study adopts."),
    RATIONALE,
)

FORMAT_KEY = Key(
    "format",
    "count",
    "Format",
    "The version of the file's format.",
    limits=Limits(least=1),
    axis=False,
)
# The keys at the top of the file.
SECTIONS = (
    Key("study", "group", "Study", "", members=STUDY, synonyms=("metadata",)),
    Key(
        "trial",
        "group",
        "Trial",
        "Who is enrolled; or none, for separate calculations.",
        members=TRIAL,
    ),
    Key("analyses", "group", "Analyses", "", synonyms=("analysis", "endpoints", "designs")),
    Key("report", "group", "Report", "", members=REPORT, synonyms=("output", "document")),
    FORMAT_KEY,
    Key(
        "defaults",
        "group",
        "Defaults",
        "Keys for every analysis that can take them.",
        synonyms=("common", "shared"),
    ),
    Key(
        "testing",
        "group",
        "Testing",
        "The rules by which analyses are tested together.",
        synonyms=("multiplicity", "hierarchy"),
    ),
)
