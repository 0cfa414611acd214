"""The ``antigens`` key, and the results that an analysis of several antigens has."""

from dataclasses import replace

from ...model.key import Key, Limits

MOST = 100
NAME = Key("name", "name", "Antigen", "", required=True, synonyms=("antigen", "strain", "serotype"))
NEEDED = Key(
    "antigens_needed",
    "count",
    "Antigens that must succeed",
    "How many of the antigens must succeed; by default, all.",
    limits=Limits(least=1, most=MOST),
    heading=("", "Antigens needed"),
    synonyms=("serotypes_needed", "strains_needed", "min_antigens", "antigens_required"),
    common_mistakes={r"(\d+) ?(of|out of|/) ?\d+": r"Write \1 alone: antigens gives the rest."},
)
CORRELATION = Key(
    "correlation",
    "variation",
    "Correlation between antigens",
    "Correlation of every two antigens' test statistics; by default they are independent.",
    limits=Limits(least=0, below=1),
    heading=("", "Correlation"),
    synonyms=("corr", "antigen_correlation"),
)
RESULTS = (
    Key("antigen_names", "text", "Antigens", "Their names, in the order of the other lists."),
    Key("antigen_power", "probability", "Power by antigen", "The power for each on its own."),
    Key("limiting_antigen", "text", "Limiting antigen", "The first that has the least power."),
    Key(
        "power_least",
        "probability",
        "Least joint power",
        "What the power is at least, under any dependence between the antigens.",
    ),
    Key(
        "power_by_count",
        "probability",
        "Power by number of antigens",
        "The chance that at least one antigen succeeds, at least two, and so on.",
    ),
)
CHECK_RESULTS = (
    Key("check_antigen_power", "probability", "Real power by antigen", "That of the test itself."),
    Key("check_power_least", "probability", "Least real joint power", "That of the test itself."),
    Key("check_power_by_count", "probability", "Real power by number", "That of the test itself."),
)


def keys(*own: Key) -> tuple[Key, ...]:
    """The ``antigens`` key, under which each may give its own value for ``own``; and its kin."""
    antigens = Key(
        "antigens",
        "group",
        "Antigens",
        "Strains or serotypes, each with a name and any values of its own.",
        members=(NAME, *(replace(each, axis=False, default=None) for each in own)),
        many=True,
        synonyms=("strains", "serotypes", "types", "valences"),
    )
    return antigens, NEEDED, CORRELATION
