"""What earlier releases read differently, so that their stored reports still verify and diff.

The study in a report folder must keep the meaning that it had when the report was rendered. Each
change to the reader that alters a meaning, or refuses what was once accepted, is therefore a field
of ``Reading``. The reader asks that field, and never a version number.

Version 0.3 differs from the current reader in these ways:

``guards_kinds``
    It took ``cluster_size: 2.000`` for two people, and ``H1N1 0.9 0.6`` for an antigen's name.
``refuses_unsound_answers``
    It solved some studies that have no sound answer, such as a Cox design with two looks at one
    event; and it did not cost all the work that it does.

Version 0.1 differs in those ways, and in these:

``checks_code_page``
    It read any file that is not Unicode as Windows-1252, even one in Cyrillic or Chinese.
``restores_symbols``
    It kept the characters that Word pastes for its Symbol and Wingdings fonts as they were.
``reads_phrases``
    It knew no incidence such as ``1.5 per 100 person-years``, and no duration in two units. So
    ``1 year 6 months`` was two durations, ``15/100.000`` was 15/100, and in brackets a comma
    inside a denominator, or in a number before a unit, separated two values.
``reads_spaces_in_any_number``
    A space could separate thousands only in a count. Elsewhere it separated values, so that
    ``12 000`` was 12 and 0, and ``1 1/2`` was 1 and 1/2.
``checks_lists``
    It neither refused nor warned of a key's list with a unit on only some values
    (``[0.5, 0.75, 1%]``), a range whose step is longer than itself, or ``[1,5 years]``.
``refuses_lookalikes``
    It took ``ve0: 0.67`` against an active vaccine as an efficacy, and ``looks: 3`` as one look
    at three cases.
``checks_values_in_rationale``
    It took a value under ``rationale``, such as ``dropout: 10%``, as text like any other.

To add a difference, give ``Reading`` a field whose default is the current behaviour, and turn it
off in the reading of every release before the change.
"""

from dataclasses import dataclass, replace


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The rules by which a release reads a study file. The defaults are the current ones."""

    # The earlier releases that read in this way, as a manifest names them.
    versions: tuple[str, ...] = ()
    checks_code_page: bool = True
    restores_symbols: bool = True
    reads_phrases: bool = True
    reads_spaces_in_any_number: bool = True
    checks_lists: bool = True
    refuses_lookalikes: bool = True
    checks_values_in_rationale: bool = True
    guards_kinds: bool = True
    refuses_unsound_answers: bool = True


CURRENT = Reading()
VERSION_0_3 = Reading(versions=("0.3.0",), guards_kinds=False, refuses_unsound_answers=False)
VERSION_0_1 = replace(
    VERSION_0_3,
    versions=("0.1.0",),
    checks_code_page=False,
    restores_symbols=False,
    reads_phrases=False,
    reads_spaces_in_any_number=False,
    checks_lists=False,
    refuses_lookalikes=False,
    checks_values_in_rationale=False,
)
# The newest first.
_EARLIER = (VERSION_0_3, VERSION_0_1)


def of_version(version: str | None) -> Reading:
    """The reading of the release that stored a report; the current one if that is not known."""
    return next((reading for reading in _EARLIER if version in reading.versions), CURRENT)


def fallbacks(version: str | None) -> list[Reading]:
    """The earlier readings to try on a study that is now refused, that of ``version`` first."""
    own = [reading for reading in _EARLIER if version in reading.versions]
    return own + [reading for reading in _EARLIER if reading not in own]
