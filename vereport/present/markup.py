"""Markdown to HTML, and the escaping that keeps a user's text as text."""

import html
import re
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

from markupsafe import Markup

if TYPE_CHECKING:
    from markdown_it import MarkdownIt

# ASCII punctuation, and any white space but a single space between two words.
_SPECIAL = re.compile(r"[!-/:-@\[-`{-~]|[^\S ]|(?<!\S) | (?!\S)")
_FORMULA_SIGN = re.compile(r"[$\\]")
# Looks ahead for a sign of LaTeX: a command, a power or a subscript.
_LATEX = r"(?=[^$\n]*?(?:\\[A-Za-z]|\^|\w_[\w{]))"
# A formula between dollar signs that has spaces at its edges, or one between \( and \).
_LOOSE_MATH = re.compile(
    rf"(?<!\$)\$(?!\d){_LATEX}([^$\n]+)(?<!\\)\$(?!\$)|\\{{1,2}}\({_LATEX}(.+?)\\{{1,2}}\)"
)


@dataclass(frozen=True)
class Fragment:
    """A piece of the report, which a notebook displays. An empty one displays nothing."""

    html: str = ""
    metadata: dict[str, Any] = field(default_factory=dict)

    def __add__(self, other: "Fragment") -> "Fragment":
        return Fragment(self.html + other.html, self.metadata | other.metadata)

    def _ipython_display_(self) -> None:
        from IPython.display import display

        if self.html:
            metadata = {"vereport": self.metadata} if self.metadata else {}
            display({"text/html": self.html}, raw=True, metadata=metadata)


def escape_markdown(value: object) -> Markup:
    """Text that Markdown will reproduce character for character."""
    if isinstance(value, Markup):
        return value
    return Markup(_SPECIAL.sub(lambda found: f"&#{ord(found[0])};", str(value)))


def text(value: object) -> str:
    """Text as HTML, with its line breaks."""
    return html.escape(str(value)).replace("\n", "<br>")


def as_typed(value: object) -> str:
    """A user's text as HTML, in which neither an export nor Jupyter will see a formula."""
    return _FORMULA_SIGN.sub(r'<span class="typed">\g<0></span>', text(value))


def formula(latex: str) -> str:
    """LaTeX as HTML, in the form that Jupyter also typesets."""
    return rf'<span class="math">\({html.escape(latex)}\)</span>'


@lru_cache(maxsize=512)
def to_html(markdown: str) -> str:
    """The HTML of Markdown, which may have tables and formulas. Raw HTML stays text."""
    return _parser().render(markdown)


def to_text(markdown: str) -> str:
    """The plain text of Markdown: a paragraph to a line, with a blank line between."""
    blocks = to_html(markdown).split("\n")
    texts = (re.sub("<[^>]*>", "", block.replace("<br>", "\n")) for block in blocks)
    return html.unescape("\n\n".join(filter(None, texts)))


def _escaped(content: str) -> str:
    """The HTML of an escaped character. A backslash before a letter escapes nothing."""
    return as_typed(content) if len(content) == 1 else text(content)


def _loose_math(state: Any, silent: bool) -> bool:
    """The parser's rule for loosely written formulas, which Jupyter also typesets.

    A price is not taken for one, since it does not hold a command, a power or a subscript.
    """
    if not (found := _LOOSE_MATH.match(state.src, state.pos, state.posMax)):
        return False
    if not silent:
        state.push("math_inline", "math", 0).content = (found[1] or found[2]).strip()
    state.pos = found.end()
    return True


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt
    from mdit_py_plugins.dollarmath import dollarmath_plugin

    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.use(dollarmath_plugin, allow_labels=False, allow_space=False, allow_digits=False)
    parser.inline.ruler.before("escape", "loose_math", _loose_math)
    parser.disable("text_join")  # so that an escaped character stays apart from the text around it
    rules = {
        "text": text,
        "text_special": _escaped,
        "softbreak": lambda _: " ",
        "hardbreak": lambda _: "<br>",
        "math_inline": formula,
        "math_block": lambda latex: (
            rf'<div class="math">\[{html.escape(" ".join(latex.split()))}\]</div>' + "\n"
        ),
    }
    for name, rule in rules.items():
        parser.add_render_rule(
            name, lambda _, tokens, at, *rest, rule=rule: rule(tokens[at].content)
        )
    return parser
