"""The methods that people ask for and that vereport does not have, said plainly."""

import re

_EVENT_DRIVEN_CLUSTERS = "an event-driven trial of clusters"
# By a pattern of a key's name, or of a word that is given as a design or a test.
_METHODS = {
    "mc.?nemar": "McNemar's test, for paired outcomes",
    "wilcoxon|mann.?whitney|kruskal|(?<!log)(?<!log.)rank|non.?parametric": "rank tests",
    "wedge": "stepped wedges",
    "matched.(sets?|case|control)|conditional.logistic": "matched case-control sets",
    "(event|case).driven.cluster|cluster.(cox|cases|event)": _EVENT_DRIVEN_CLUSTERS,
}
_OF_EVENTS, _OF_CLUSTERS = ("cases", "cox"), ("cluster", "cluster_rates")


def for_word(word: str) -> str:
    """The answer to a word that names such a method; empty if it names none."""
    for pattern, method in _METHODS.items():
        if re.search(pattern, word.casefold()):
            return _answer(method)
    return ""


def for_key(name: str, design: str) -> str:
    """The answer to a key that asks a design for such a method; empty if it asks for none."""
    asks_for_clusters = design in _OF_EVENTS and re.match("cluster|icc$", name)
    if asks_for_clusters or (design in _OF_CLUSTERS and name == "cases_total"):
        return _answer(_EVENT_DRIVEN_CLUSTERS)
    return for_word(name)


def _answer(method: str) -> str:
    return f"vereport does not offer {method}, and no other design's size would hold for that."
