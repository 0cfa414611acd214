"""LaTeX to a tree. Every token is either understood or refused.

The ready-made converters pass over what they do not understand, such as a missing argument, a stray
brace or an unknown environment, and their output no longer shows it.
"""

import re
from dataclasses import dataclass, replace

from . import environments, fonts, prose, symbols, tree
from .source import Refusal, Source
from .tree import Accent, Atom, Fenced, Fraction, Group, Node, Root, Row, Scripts, Space, Stroke

_NUMBER = re.compile(r"(?:[1-9]\d{0,2}(?:(?:,|\{,\})\d{3})+(?!\d)|\d+)(?:\.\d+)?", re.ASCII)
_LENGTH = re.compile(r"(-?(?:\d+\.?\d*|\.\d+)) *(em|ex|pt|mm|cm|in|mu)", re.ASCII)
_EMS = {"em": 1, "ex": 0.43, "pt": 0.1, "mm": 0.285, "cm": 2.85, "in": 7.23, "mu": 1 / 18}
_ACCENTS = {
    **{"hat": "\u0302", "widehat": "\u0302", "tilde": "\u0303", "widetilde": "\u0303"},
    **{"bar": "\u0304", "dot": "\u0307", "ddot": "\u0308", "check": "\u030c", "breve": "\u0306"},
    **{"acute": "\u0301", "grave": "\u0300", "vec": "\u20d7"},
}
_STROKES = ("overline", "underline", "overbrace", "underbrace")
_SIZES = {"big": 1.2, "Big": 1.8, "bigg": 2.4, "Bigg": 3.0}
_STYLES = {r"\displaystyle": "display", r"\textstyle": "inline"}
_SIDES: dict[str, tree.Kind] = {"l": "opening", "r": "closing", "m": "relation"}
_CLASSES: dict[str, tree.Kind] = {"mathrel": "relation", "mathbin": "binary"}
# The tokens that end a row, and what is wrong when one comes unasked.
_ENDS = {
    "}": "has a } that closes nothing. Correct it",
    "&": r"has an & with nothing to align. Write \&, or use \begin{aligned}",
    r"\\": r"has a \\ inside a group. Use \begin{aligned} or \substack",
    r"\right": r"has a \right without its \left. Correct it",
    r"\end": r"has an \end without its \begin. Correct it",
    "$": r"has a $ inside it. Write \$",
    r"\)": r"has a \) inside it. Delete it",
}
_UNCLOSED = {"}": "{", "]": "[", r"\right": r"\left", r"\end": r"\begin", "$": "$", r"\)": r"\("}


def read(latex: str, display: bool) -> Row:
    """The formula, as it is written."""
    reader = _Reader(Source(latex), display)
    rows = reader.cells("")
    if not any(cell for row in rows for cell in row):
        raise Refusal("is empty. Write it, or delete its dollar signs")
    return (environments.build("gathered", "", rows),)


@dataclass(frozen=True)
class _Reader:
    source: Source
    display: bool
    font: str = ""
    fenced: bool = False

    def cells(self, end: str) -> list[list[Row]]:
        """Rows of cells, and then ``end``."""
        rows: list[list[Row]] = [[]]
        while True:
            rows[-1].append(replace(self, fenced=False).row())
            if self.source.accept(r"\\"):
                self.source.match(rf"\*?(\[ *{_LENGTH.pattern} *\])?")  # room between the lines
                rows.append([])
            elif not self.source.accept("&"):
                self.close(end)
                return rows[:-1] if len(rows) > 1 and rows[-1] == [()] else rows

    def close(self, end: str) -> None:
        token = self.source.take()
        if token == end:
            return
        if end and token not in ("&", r"\\"):
            raise Refusal(f"has a {_UNCLOSED[end]} that is never closed. Correct it")
        raise Refusal(_ENDS[token])

    def until(self, end: str) -> Row:
        row = replace(self, fenced=end == r"\right").row(end)
        self.close(end)
        return row

    def row(self, end: str = "") -> Row:
        nodes: list[Node] = []
        reader, style, start = self, "", 0
        while (token := self.source.peek()) and token != end and token not in _ENDS:
            if token in (r"\over", r"\choose"):
                self.source.take()
                with self.source.deeper():
                    below = replace(reader, display=False, fenced=False).row(end)
                if len(below) == 1 and isinstance(below[0], Fraction):
                    raise Refusal(rf"has an ambiguous {token}. Use \frac or \binom")
                return (_fraction(tuple(nodes), below, ruled=token == r"\over"),)
            if token in _STYLES:
                nodes[start:] = _styled(nodes[start:], style)
                style, start = _STYLES[self.source.take()], len(nodes)
                reader = replace(reader, display=style == "display", fenced=False)
            elif token[1:] in fonts.SWITCHES:
                reader = replace(reader, font=fonts.SWITCHES[self.source.take()[1:]])
            elif token in (r"\nonumber", r"\notag"):  # no line is numbered unasked
                self.source.take()
            elif token == r"\label":
                self.source.name(self.source.take())
            else:
                nodes.append(reader.scripted())
        return (*nodes[:start], *_styled(nodes[start:], style))

    def scripted(self) -> Node:
        source = self.source
        first = source.peek()
        starred = re.match(r"\\operatorname\s*\*|\\mathop\b", source.latex[source.at :])
        if number := source.match(_NUMBER):
            base: Node = fonts.applied(self.font, Atom(number.replace("{,}", ","), "number"))
        else:
            base = Group(()) if first in ("^", "_", "'") else self.node()
        is_integral = isinstance(base, Atom) and base.text in symbols.INTEGRALS
        is_sum = tree.kind(base) == "large" and not is_integral
        has_limits = is_sum or bool(starred) or first[1:] in symbols.WITH_LIMITS
        stacked = (self.display and has_limits) or (isinstance(base, Stroke) and base.brace)
        while source.peek() in (r"\limits", r"\nolimits"):
            if tree.kind(base) not in ("large", "function") and not starred:
                raise Refusal(rf"has {source.peek()} after no operator. Delete it")
            stacked = source.take() == r"\limits"

        primes: Row = ()
        scripts: dict[str, Row] = {}
        while (mark := source.peek()) in ("^", "_", "'"):
            if source.take().replace("'", "^") in scripts:
                raise Refusal(f"has a second {mark} on one symbol. Add braces")
            if mark == "'":
                primes += (Atom("′", "symbol"),)
            else:
                scripts[mark] = replace(self, display=False).argument(mark)
        below, above = scripts.get("_", ()), primes + scripts.get("^", ())
        if not below and not above:
            return base
        return Scripts(Group((base,)) if isinstance(base, Space) else base, below, above, stacked)

    def argument(self, command: str) -> Row:
        token = self.source.peek()
        if not token or token in _ENDS or token in ("^", "_", "'"):
            raise Refusal(f"has {command} without its argument. Correct it")
        node = replace(self, fenced=False).node()
        return node.body if token == "{" and isinstance(node, Group) else (node,)

    def node(self) -> Node:
        token = self.source.take()
        with self.source.deeper():
            if token == "{":
                return Group(self.until("}"))
            if token.startswith("\\"):
                return self.command(token[1:])
        if token in ("%", "#"):
            raise Refusal(rf"has a bare {token}, which LaTeX does not print. Write \{token}")
        if token == "~":
            return Space(prose.SPACES[" "])
        if token == ":" and self.source.match("="):
            return symbols.typed("≔")
        return fonts.applied(self.font, symbols.typed(token))

    def command(self, name: str) -> Node:
        command = f"\\{name}"
        if name in prose.SPACES:
            return Space(prose.SPACES[name])
        if name in prose.COMMANDS:
            return self.words(name)
        if name in fonts.COMMANDS:
            font = fonts.inside(self.font, fonts.COMMANDS[name])
            return Group(replace(self, font=font).argument(command))
        if name in symbols.FUNCTIONS:
            return Atom(re.sub("^lim(?=.)", "lim ", name), "function")
        if name in _ACCENTS:
            if not (body := self.argument(command)):
                raise Refusal(f"has {command} over nothing. Give it a symbol")
            return Accent(body, _ACCENTS[name])
        if name in _STROKES:
            return Stroke(self.argument(command), name.startswith("over"), name.endswith("brace"))
        if sized := re.fullmatch("([bB]igg?)([lrm]?)", name):
            bracket = self.bracket(command)
            kind = _SIDES.get(sized[2]) or symbols.KINDS.get(bracket, "symbol")
            return Atom(bracket, kind, size=_SIZES[sized[1]]) if bracket else Group(())
        if parts := re.fullmatch("([dtc]?)(frac|binom)", name):
            inner = replace(self, display=False)
            node = _fraction(inner.argument(command), inner.argument(command), parts[2] == "frac")
            return Group((node,), "inline" if parts[1] == "t" else "display") if parts[1] else node
        if constructed := self.construct(name):
            return constructed
        if atom := symbols.named(name):
            return fonts.applied(self.font, atom)
        raise Refusal(f"has the unknown command {command}. Correct it, or write it another way")

    def construct(self, name: str) -> Node | None:
        """The commands that each have a form of their own."""
        source, command, small = self.source, f"\\{name}", replace(self, display=False)
        match name:
            case "sqrt":
                index = small.until("]") if source.accept("[") else ()
                return Root(self.argument(command), index)
            case "left":
                return Fenced(self.bracket(command), self.until(r"\right"), self.bracket(r"\right"))
            case "middle":
                if not self.fenced or not (bracket := self.bracket(command)):
                    raise Refusal(r"has a \middle that is not between \left and \right. Correct it")
                return Atom(bracket, "middle")
            case "begin":
                return self.environment()
            case "substack":
                if not source.accept("{"):
                    raise Refusal(r"has \substack without its argument. Correct it")
                return environments.build("matrix", "", small.cells("}"))
            case "not":
                struck = _single(self.argument(command))
                if isinstance(struck, Atom) and (atom := symbols.negated(struck)):
                    return atom
                raise Refusal(r"has \not before a symbol with no negated form. Say it another way")
            case "operatorname":
                source.accept("*")
                return self.operator(command)
            case "mathop" | "mathrel" | "mathbin":
                return self.classed(name)
            case "overset" | "stackrel" | "underset":
                script, body = small.argument(command), self.argument(command)
                below, above = (script, ()) if name == "underset" else ((), script)
                return Scripts(_single(body), below, above, stacked=True)
            case "xrightarrow" | "xleftarrow":
                below = small.until("]") if source.accept("[") else ()
                arrow = symbols.typed("⟶" if name == "xrightarrow" else "⟵")
                return Scripts(arrow, below, small.argument(command), stacked=True)
            case "bmod" | "mod":
                return Group((Space(5 / 18), Atom("mod", "word"), Space(5 / 18)))
            case "pmod":
                body = (Atom("mod", "word"), Space(1 / 3), *self.argument(command))
                return Group((Space(0.5), Fenced("(", body, ")", 1)))
            case "tag":
                bare = source.accept("*")
                label = self.words("text")
                return Group((Space(2), label if bare else Fenced("(", (label,), ")", 1)))
            case "hspace":
                source.accept("*")
                length = _LENGTH.fullmatch(source.name(command))
                if not length or float(length[1]) < 0:
                    raise Refusal(r"has an \hspace that is not a length such as 1em. Correct it")
                return Space(float(length[1]) * _EMS[length[2]])
        return None

    def words(self, command: str) -> Node:
        inner = replace(self, display=False, font="")
        return Group(prose.read(self.source, command, lambda end: (Group(inner.until(end)),)))

    def bracket(self, command: str) -> str:
        token = self.source.take()
        if token in (".", "<", ">", "/"):
            return {".": "", "<": "⟨", ">": "⟩", "/": "/"}[token]
        atom = symbols.named(token[1:]) if token.startswith("\\") else None
        text = atom.text.replace("∣", "|") if atom else token.strip("{}")
        if symbols.KINDS.get(text) not in ("opening", "closing", "bar"):
            raise Refusal(rf"has {command} without a bracket. Give it one, such as ( or \{{")
        return text

    def operator(self, command: str) -> Atom:
        name = _spelt(replace(self, font="mathrm").argument(command))
        if not name:
            raise Refusal(f"has more than a name in {command}. Put the rest outside it")
        return Atom(name, "function")

    def classed(self, name: str) -> Node:
        body = self.argument(f"\\{name}")
        node = _single(body)
        if name in _CLASSES and isinstance(node, Atom) and node.text in symbols.KINDS:
            return replace(node, kind=_CLASSES[name])
        if name == "mathop" and (spelt := _spelt(body)):
            return Atom(spelt, "function")
        return node if name == "mathop" else Group((Space(2 / 9), node, Space(2 / 9)))

    def environment(self) -> Node:
        name = self.source.name(r"\begin")
        if name not in environments.NAMES:
            raise Refusal(f"has the unknown environment {name}. Use aligned, cases or a matrix")
        if name in ("aligned", "gathered", "array", "alignedat"):
            self.source.match(r"\[[tcb]\]")
        argument = self.source.name(name) if name in environments.WITH_ARGUMENT else ""
        rows = replace(self, display=environments.is_display(name)).cells(r"\end")
        if (ended := self.source.name(r"\end")) != name:
            raise Refusal(f"begins {name} but ends {ended}. Correct it")
        return environments.build(name, argument, rows)


def _fraction(above: Row, below: Row, ruled: bool) -> Node:
    fraction = Fraction(above, below, ruled)
    return fraction if ruled else Fenced("(", (fraction,), ")")


def _styled(nodes: list[Node], style: str) -> list[Node]:
    return [Group(tuple(nodes), style)] if style else nodes


def _single(row: Row) -> Node:
    return row[0] if len(row) == 1 else Group(row)


def _spelt(row: Row) -> str | None:
    """The name that a row spells in upright letters, if that is all that it holds."""
    name = ""
    for node in row:
        match node:
            case Atom(text, "word" | "number" | "function", ()) | Atom("−" | "." | "_" as text):
                name += text.replace("−", "-")
            case Space(em) if em > 0:
                name += " "
            case Group(body, "") if inner := _spelt(body):
                name += inner
            case _:
                return None
    return name
