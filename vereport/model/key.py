"""How a key is declared. Validation, tables, legends, the schema and the docs all read this."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from ..text import numbers

Kind: TypeAlias = Literal[
    "number",
    "share",  # shown as a percentage
    "efficacy",
    "level",  # may be typed as a percentage, and is shown as a decimal
    "variation",  # a coefficient of variation
    "subset",  # a share of the participants, or their number
    "count",
    "size",  # a number of people that need not be whole, such as a mean
    "amount",  # of person-time, or a titre
    "ratio",
    "fold",  # a ratio that has no direction, such as a margin of equivalence
    "spread",
    "allocation",
    "rate",
    "duration",
    "choice",
    "flag",
    "text",
    "name",  # of one thing among several, such as an antigen
    "date",
    "month",  # with or without a year
    "steps",  # a table of the times at which values start
    "months",  # a table of values by month
    "group",
    # Of results only:
    "probability",
    "tail",
    "expected",
]
# The kinds that are typed and shown as another is. Their guards, in ``study/guards.py``, differ.
_NOTATIONS: dict[Kind, Kind] = {
    "efficacy": "share",
    "variation": "level",
    "subset": "level",
    "size": "number",
    "amount": "number",
    "ratio": "number",
    "fold": "number",
    "spread": "number",
    "name": "text",
}
TABLES = ("steps", "months")
NUMERIC = ("number", "share", "level", "count", "allocation", "rate", "duration")
# What to write in place of a mistaken value: a template for its match, or a function of that.
Remedy: TypeAlias = str | Callable[[re.Match[str]], str]
OPTIMAL = "optimal"
# The goals at which power is a result, and has no target.
UNTARGETED = ("power", "follow_up")
ARMS = ("vaccine", "control")

DAYS = {"day": Fraction(1), "week": Fraction(7), "month": Fraction(1461, 48)}
DAYS["year"] = 12 * DAYS["month"]
MAX_SUBJECTS = 10**9
MAX_CASES = 100_000


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The values that a number may take."""

    above: float = -math.inf
    least: float = -math.inf
    below: float = math.inf
    most: float = math.inf

    def breach(self, value: float) -> str | None:
        """How the value breaks the limits, if it does."""
        for broken, words, limit in (
            (value <= self.above, "is not above", self.above),
            (value < self.least, "is below", self.least),
            (value >= self.below, "is not below", self.below),
            (value > self.most, "is above", self.most),
        ):
            if broken:
                return f"{words} {_limit(limit)}"
        return None

    def __str__(self) -> str:
        words = {"above": self.above, "at least": self.least, "below": self.below}
        words["at most"] = self.most
        if math.isfinite(self.above):
            del words["at least"]  # only keeps the arithmetic finite
        if self.most < self.below:
            del words["below"]
        return " and ".join(f"{w} {_limit(v)}" for w, v in words.items() if math.isfinite(v))


def _limit(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1 else f"{value:g}"


@dataclass(frozen=True)
class Unit:
    """The unit in which an author wrote a value, such as "% per year" or "per 10,000"."""

    # The size of one of it, on the key's own scale.
    scale: float
    # What follows the figure. A unit of time has a singular too.
    words: str
    singular: str = ""

    def show(self, value: float) -> str:
        """A value in this unit."""
        figure = float(f"{value / self.scale:.12g}")
        words = self.singular if figure == 1 and self.singular else self.words
        return f"{numbers.number(figure)}{'' if words.startswith('%') else ' '}{words}"


PROBABILITY = Limits(above=0, least=1e-12, below=1)
POSITIVE = Limits(above=0, least=1e-12, most=1e12)
SUBJECTS = Limits(least=1, most=MAX_SUBJECTS)
EFFICACY = Limits(least=-1e6, below=1)


@dataclass(frozen=True)
class Key:
    """An input or a result."""

    name: str
    kind: Kind
    label: str
    definition: str
    limits: Limits = field(default=Limits(), kw_only=True)
    # The values that need no second look, where those of the key's kind would not do.
    usual: Limits | None = field(default=None, kw_only=True)
    # A table's heading: the group that it stands under, and its own short text.
    heading: tuple[str, str] = field(default=("", ""), kw_only=True)
    # The decimals of a share that is an estimate. Any other is shown as typed, or to three digits.
    decimals: int | None = field(default=None, kw_only=True)
    # LaTeX, as in the notebooks' formulas.
    symbol: str = field(default="", kw_only=True)
    # Each choice, and the words that name it in prose.
    choices: Mapping[str, str] = field(default_factory=dict, kw_only=True)
    default: Any = field(default=None, kw_only=True)
    # A word that may stand in place of its number, such as ``needed``.
    word: str = field(default="", kw_only=True)
    # Whether a list is a scenario axis. By default, it is for numbers.
    axis: bool | None = field(default=None, kw_only=True)
    # The value is itself a list, in which null is allowed if ``gaps`` is set.
    many: bool = field(default=False, kw_only=True)
    gaps: bool = field(default=False, kw_only=True)
    # The list is an interval's two ends, and may be typed as ``40% to 80%``.
    interval: bool = field(default=False, kw_only=True)
    # The value is half of an interval's width, and may be typed after a ±.
    half_width: bool = field(default=False, kw_only=True)
    # The share is a risk that is often below 1%, so that a bare 0.8 may be meant as 0.8%.
    often_rare: bool = field(default=False, kw_only=True)
    # The text may also be a mapping, from each of several things to some text.
    may_map: bool = field(default=False, kw_only=True)
    # The label holds an author's words, such as an arm's name, and is never rearranged.
    verbatim: bool = field(default=False, kw_only=True)
    # The keys that this one sets, one for each arm.
    sets: tuple[str, ...] = field(default=(), kw_only=True)
    # A group's keys.
    members: tuple["Key", ...] = field(default=(), kw_only=True)
    # The key of a table's values.
    values: "Key | None" = field(default=None, kw_only=True)
    # Whether each member is named after another key, and says more about it (``uncertainty.ve1``).
    qualifies: bool = field(default=False, kw_only=True)
    # Whether the group that this key is a member of needs it.
    required: bool = field(default=False, kw_only=True)
    # Whether the key only says how the numbers are found, and assumes nothing of the trial.
    setting: bool = field(default=False, kw_only=True)
    # The key's meaning, where designs use its name for different things. No default reaches both.
    sense: str = field(default="", kw_only=True)
    # A share that is a difference of two, and is shown in percentage points.
    in_points: bool = field(default=False, kw_only=True)
    # Other names for the key, under which its value would be the same. They are hints, not keys.
    synonyms: tuple[str, ...] = field(default=(), kw_only=True)
    # Names, with spaces between, whose value would be wrong under this key; and what to do.
    relatives: Mapping[str, str] = field(default_factory=dict, kw_only=True)
    # Patterns of unreadable values that have a likely meaning; and what to write for each.
    common_mistakes: Mapping[str, Remedy] = field(default_factory=dict, kw_only=True)

    @property
    def notation(self) -> Kind:
        """The kind whose way of typing and showing a value this key has."""
        return _NOTATIONS.get(self.kind, self.kind)

    @property
    def varies(self) -> bool:
        """Whether a list or range here makes scenarios."""
        if self.axis is not None:
            return self.axis
        return self.notation in NUMERIC and not self.many

    @property
    def member_inputs(self) -> tuple["Key", ...]:
        """The members that are inputs in their own right, as those of a list's entries are not."""
        return () if self.many or self.qualifies else self.members

    @property
    def phrase(self) -> str:
        """The label inside a sentence: "Attack rate, control arm" as "control attack rate"."""
        if self.verbatim:
            return in_sentence(self.label)
        quantity, _, arm = self.label.removesuffix(", both arms").partition(", ")
        return f"{arm.removesuffix('arm')}{in_sentence(quantity)}"

    def show(self, value: Any, target: float | None = None) -> str:
        """A value in words or figures. ``target`` keeps a power on its own side of the target."""
        if value is None or _is_nan(value):
            return "–"
        if isinstance(value, list | tuple):
            return ", ".join(self.show(item) for item in value)
        if isinstance(value, dict) and self.values:
            return ", ".join(f"{name}: {self.values.show(each)}" for name, each in value.items())
        if isinstance(value, str):
            return self.choices.get(value, value)
        match self.notation:
            case "flag":
                return "yes" if value else "no"
            case "share" if self.in_points:
                return f"{numbers.points(value)} points"
            case "share":
                return numbers.percent(value, self.decimals)
            case "probability":
                return numbers.power(value, target)
            case "tail":
                return numbers.tail(value)
            case "expected":
                return numbers.fixed(value, 1)
            case "allocation":
                return numbers.allocation(value)
        return numbers.number(value)

    def brief(self, value: Any) -> str:
        """An input as a table cell or a legend has it: a choice as typed, not in words."""
        if self.notation == "allocation" and _is_nan(value):
            return OPTIMAL
        return value.replace("_", " ") if isinstance(value, str) else self.show(value)


def _is_nan(value: Any) -> bool:
    return not isinstance(value, str | list | tuple | dict) and math.isnan(value)


def in_sentence(text: str) -> str:
    """Text without its opening capital, unless that begins an abbreviation or a name."""
    keep = (
        text[1:2].isupper()
        or len(text) == 1
        or text.startswith(("Monte Carlo", "Beta", "Bonferroni"))
    )
    return text if keep else text[:1].lower() + text[1:]


def by_arm(key: Key, *, total: bool = False, both: bool = False) -> tuple[Key, ...]:
    """A key's copies for the vaccine and the control arm.

    ``total`` adds, last, a key for their sum. ``both`` adds, first, a key that sets both arms.
    """
    group = key.heading[0] or key.label
    arms = tuple(
        replace(
            key,
            name=f"{key.name}_{arm}",
            label=f"{key.label}, {arm} arm",
            heading=(group, arm.title()),
            symbol=f"{key.symbol}_{arm[0].upper()}" if key.symbol else "",
        )
        for arm in ARMS
    )
    if both:
        sets = tuple(arm.name for arm in arms)
        return (replace(key, sets=sets, heading=("", key.heading[1] or group)), *arms)
    if total:
        label = f"{key.label}, both arms"
        summed = replace(key, name=f"{key.name}_total", label=label, heading=(group, "Total"))
        return (*arms, replace(summed, symbol=""))
    return arms
