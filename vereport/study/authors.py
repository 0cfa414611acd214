"""A choice as the report prints it, or by the names of its authors."""

import re
import unicodedata
from collections.abc import Mapping

from .scalars import MAX_LENGTH

_FILLERS = {
    *("a", "and", "of", "the", "s", "by", "with", "test", "method", "statistic", "interval", "ci"),
    *("formula", "type", "like", "function", "spending", "alpha", "beta", "boundary", "rule"),
}
# Only names with one meaning. "Chi-square", "exact" and "Lan-DeMets" each have several.
_NAMES = {
    "score_mn": ("Miettinen Nurminen", "Miettinen Nurminen score"),
    "score": ("Farrington Manning", "Farrington Manning score", "Koopman", "Koopman score"),
    "score_skew": ("Gart Nam", "Gart Nam score"),
    "log": ("Katz", "Katz log"),
    "chi_square_cc": ("Yates", "Yates chi square", "Yates correction"),
    "fisher": ("Fisher",),
    "newcombe": ("Newcombe", "Newcombe Wilson", "Newcombe hybrid score"),
    "exact_conditional": ("Clopper Pearson",),
    "W5": ("Huffman",),
    "obrien_fleming": ("O'Brien Fleming", "Lan DeMets O'Brien Fleming"),
    "pocock": ("Lan DeMets Pocock",),
    "hwang_shih_decani": ("Hwang Shih De Cani",),
}


def choice_named(text: str, choices: Mapping[str, str]) -> str | None:
    """The one choice whose words or authors the text gives; None if there is no such one."""
    typed = _words(text)
    named = [
        choice
        for choice, words in choices.items()
        if typed in map(_words, (words, *_NAMES.get(choice, ())))
    ]
    return named[0] if typed and len(named) == 1 else None


def _words(text: str) -> frozenset[str]:
    """The words that matter, in no order, and without case, accents or punctuation."""
    plain = unicodedata.normalize("NFKD", text[:MAX_LENGTH].casefold())
    plain = re.sub(r"[\u0300-\u036f]|(?<=\bo)['’]", "", plain)
    return frozenset(re.findall(r"[a-z0-9]+", plain)) - _FILLERS
