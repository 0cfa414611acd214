"""The ``antigens`` key, and the results that an analysis of several antigens has."""

from dataclasses import replace

from ...model.key import Key

MOST = 100
NAME = Key("name", "name", "Antigen", "", required=True, synonyms=("antigen", "strain", "serotype"))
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
)
CHECK_RESULTS = (
    Key("check_antigen_power", "probability", "Real power by antigen", "That of the test itself."),
    Key("check_power_least", "probability", "Least real joint power", "That of the test itself."),
)


def key(*own: Key) -> Key:
    """The ``antigens`` key, under which each antigen may give its own value for these keys."""
    return Key(
        "antigens",
        "group",
        "Antigens",
        "Strains or serotypes that must all succeed, each with a name and any values of its own.",
        members=(NAME, *(replace(each, axis=False, default=None) for each in own)),
        many=True,
        synonyms=("strains", "serotypes", "types", "valences"),
    )
