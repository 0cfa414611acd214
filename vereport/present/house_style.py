"""A sponsor's spelling, and its noun for a participant, in the package's own words alone.

The package writes British English, and the finished text is reworded. A user's text is told apart
beforehand: each word in it that would be reworded gets a mark, which rewording takes out again.
"""

import dataclasses
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from ..model.design import Design, Solution
from ..text import nouns
from .markup import Fragment

T = TypeVar("T")

_MARK = "\ufdd0"  # a code point that Unicode keeps for a program's own use
_IN_IZE = (
    "categor|character|general|hospital|immun|maxim|minim|neutral|normal|optim|organ|random|recogn|"
    "stabil|standard|summar"
)
# Each matches a whole word in two parts, and the American form has these letters between them.
_AMERICAN = {
    rf"((?:un)?(?:{_IN_IZE})i)s(e[ds]?|ing|ations?)": "z",
    r"(analy)s(ed?|ing)": "z",
    r"(enrol)(s|ments?|)": "l",
    r"(tit|cent)re(s?)": "er",
    r"(cent)r(ed)": "er",
    r"((?:un)?favo|neighbo|colo|behavio)u(r\w*)": "",
    r"(label|model|signal|total)l(ed|ing)": "",
    r"(gr)e(y)": "a",
    r"(judg)e(ments?)": "",
    r"((?:to|in|out|up|down|back|after)ward)s()": "",
    r"(per) (cent)": "",
}
_NOUN = r"(an?\s+)?(participant)(?:(s)(’|'|&#x27;)?)?"
_ANY = re.compile(rf"\b(?:{'|'.join([*_AMERICAN, _NOUN])})(?![\w{_MARK}])", re.IGNORECASE)
_TAG = re.compile("(<[^>]*>)")


@dataclass(frozen=True)
class HouseStyle:
    """The default leaves everything as it is written."""

    spelling: str = "uk"
    participant: str = "participant"

    @classmethod
    def of(cls, report: Mapping[str, Any]) -> "HouseStyle":
        """That of a study's ``report`` section."""
        return cls(**{f.name: report[f.name] for f in dataclasses.fields(cls) if f.name in report})

    def __bool__(self) -> bool:
        return self != HouseStyle()

    def words(self, text: str) -> str:
        """Plain text or Markdown, reworded but for what is marked."""
        return _ANY.sub(self._word, text).replace(_MARK, "") if self else text

    def fragment(self, shown: Fragment) -> Fragment:
        """The same for the text between a fragment's tags."""
        if not self:
            return shown
        pieces = _TAG.split(shown.html)
        pieces[::2] = map(self.words, pieces[::2])
        return replace(shown, html="".join(pieces))

    def throughout(self, value: T) -> T:
        """The same for every text in a chart."""
        return _mapped(value, self.words) if self else value

    def sparing(self, value: T, *solutions: Solution) -> T:
        """A value with what the user wrote for these analyses marked, wherever it stands."""
        own = {
            text: marked(text)
            for each in (solutions if self else ())
            for text in _texts([each.analysis.written, each.place.source, each.place.joint])
            if _ANY.search(text)
        }
        if not own:
            return value

        def spared(text: str) -> str:  # a warning has its names already, in quotation marks
            return own.get(text) or re.sub("“([^“”]*)”", lambda m: f"“{marked(m[1])}”", text)

        return _mapped(value, spared)

    def _word(self, found: re.Match[str]) -> str:
        if noun := re.fullmatch(_NOUN, found[0], re.IGNORECASE):
            return self._noun(*noun.groups(""))
        for pattern, letters in _AMERICAN.items() if self.spelling == "us" else ():
            if parts := re.fullmatch(pattern, found[0], re.IGNORECASE):
                return parts[1] + letters + parts[2]
        return found[0]

    def _noun(self, article: str, word: str, plural: str, apostrophe: str) -> str:
        noun = nouns.forms(self.participant)[bool(plural)]
        if article and not plural:
            article = article[0] + nouns.article(noun)[1:] + article.lstrip("AaNn")
        noun = noun[0].upper() + noun[1:] if word[0].isupper() else noun
        return article + noun + apostrophe + "s" * bool(apostrophe and not noun.endswith("s"))


def marked(text: str) -> str:
    """Text that rewording will give back as it is."""
    return _ANY.sub(lambda found: re.sub(r"\w+", rf"\g<0>{_MARK}", found[0]), text)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(each)


def _mapped(value: Any, change: Callable[[str], str]) -> Any:
    """A copy with every text changed, at any depth."""
    if isinstance(value, str):
        return change(value)
    if dataclasses.is_dataclass(value) and not isinstance(value, Design | type):
        names = (f.name for f in dataclasses.fields(value))
        return replace(value, **{name: _mapped(getattr(value, name), change) for name in names})
    if isinstance(value, np.ndarray) and value.dtype.kind in "OU":
        changed = np.frompyfunc(lambda each: _mapped(each, change), 1, 1)(value)
        return np.asarray(changed, dtype=object if value.dtype.kind == "O" else str)
    if type(value) is dict:
        return {_mapped(key, change): _mapped(each, change) for key, each in value.items()}
    if type(value) in (list, tuple):
        return type(value)(_mapped(each, change) for each in value)
    return value
