"""A sponsor's spelling, and its noun for a participant, in the package's own words alone.

The package writes British English, and the finished text is reworded. A user's text is protected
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
_IZE_STEMS = (
    "categor|character|general|hospital|immun|maxim|minim|neutral|normal|optim|organ|random|recogn|"
    "stabil|standard|summar"
)
# Each matches a whole word in two parts, and the American form has these letters between them.
_AMERICAN = {
    rf"((?:un)?(?:{_IZE_STEMS})i)s(e[ds]?|ing|ations?)": "z",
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
# In four parts: any article, the noun, any plural ending and any apostrophe.
_NOUN = r"(an?\s+)?(participant)(?:(s)(’|'|&#x27;)?)?"
_REWORDABLE = re.compile(rf"\b(?:{'|'.join([*_AMERICAN, _NOUN])})(?![\w{_MARK}])", re.IGNORECASE)
_TAG = re.compile("(<[^>]*>)")


@dataclass(frozen=True)
class HouseStyle:
    """A spelling and a noun for a participant. The default is false, and changes no text."""

    spelling: str = "uk"
    participant: str = "participant"

    @classmethod
    def of(cls, report: Mapping[str, Any]) -> "HouseStyle":
        """The house style of a study's ``report`` section."""
        return cls(**{f.name: report[f.name] for f in dataclasses.fields(cls) if f.name in report})

    def __bool__(self) -> bool:
        return self != HouseStyle()

    def words(self, text: str) -> str:
        """Plain text or Markdown, reworded except for what is protected."""
        return _REWORDABLE.sub(self._word, text).replace(_MARK, "") if self else text

    def fragment(self, shown: Fragment) -> Fragment:
        """A fragment with the text between its tags reworded."""
        if not self:
            return shown
        pieces = _TAG.split(shown.html)
        # Text and tags alternate, starting with text.
        pieces[::2] = map(self.words, pieces[::2])
        return replace(shown, html="".join(pieces))

    def chart(self, shown: T) -> T:
        """A chart or a diagram with all of its text reworded."""
        return _mapped(shown, self.words) if self else shown

    def protect_user_text(self, value: T, *solutions: Solution, others: Any = ()) -> T:
        """A copy of a value in which what the user wrote for these analyses is protected.

        ``others`` holds any further texts of the user's, such as the arms' names.
        """
        if not self:
            return value
        user_texts = {
            text: protected(text)
            for each in solutions
            for text in _texts([each.analysis.written, _events(each), each.place, others])
            if _REWORDABLE.search(text)
        }
        if not user_texts:
            return value

        def protect(text: str) -> str:
            if text in user_texts:
                return user_texts[text]
            # A warning already has the user's names in it, between quotation marks.
            return re.sub("“([^“”]*)”", lambda quoted: f"“{protected(quoted[1])}”", text)

        return _mapped(value, protect)

    def _word(self, found: re.Match[str]) -> str:
        """One rewordable word in this style."""
        if noun := re.fullmatch(_NOUN, found[0], re.IGNORECASE):
            return self._noun(*noun.groups(""))
        if self.spelling == "us":
            for pattern, letters in _AMERICAN.items():
                if parts := re.fullmatch(pattern, found[0], re.IGNORECASE):
                    return parts[1] + letters + parts[2]
        return found[0]

    def _noun(self, article: str, word: str, plural_ending: str, apostrophe: str) -> str:
        """The sponsor's noun in place of "participant", whose parts are those of ``_NOUN``."""
        singular, plural = nouns.forms(self.participant)
        noun = plural if plural_ending else singular
        if article and not plural_ending:
            # "A" or "an" to suit the noun, in the letter case and with the spacing that it had.
            article = article[0] + nouns.article(noun)[1:] + article.lstrip("AaNn")
        if word[0].isupper():
            noun = noun[0].upper() + noun[1:]
        if apostrophe and not noun.endswith("s"):
            apostrophe += "s"
        return article + noun + apostrophe


def protected(text: str) -> str:
    """Text with marks in it, so that rewording will give it back as it was."""
    return _REWORDABLE.sub(lambda found: re.sub(r"\w+", rf"\g<0>{_MARK}", found[0]), text)


def _events(solution: Solution) -> list[str]:
    """The names of an analysis's intercurrent events, which are the keys of a mapping."""
    events = solution.analysis.written.get("intercurrent_events")
    return list(events) if isinstance(events, Mapping) else []


def _texts(value: Any) -> Iterator[str]:
    """Every text in a value, at any depth."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping):
        yield from _texts(list(value.values()))
    elif dataclasses.is_dataclass(value):
        yield from _texts(list(vars(value).values()))
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _texts(each)


def _mapped(value: Any, change: Callable[[str], str]) -> Any:
    """A copy of a value with every text changed, at any depth."""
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
