"""LaTeX to a tree. Every token is either understood or refused.

The ready-made converters pass over what they do not understand, such as a missing argument, a stray
brace or an unknown environment, and their output no longer shows it.
"""

import re
from dataclasses import dataclass, replace

from . import environments, fonts, symbols, text_mode, tree
from .tokens import FormulaError, Tokenizer
from .tree import Accent, Atom, Fenced, Fraction, Group, Node, Root, Row, Scripts, Space, Stroke

_NUMBER = re.compile(r"(?:[1-9]\d{0,2}(?:(?:,|\{,\})\d{3})+(?!\d)|\d+)(?:\.\d+)?", re.ASCII)
_LENGTH = re.compile(r"(-?(?:\d+\.?\d*|\.\d+)) *(em|ex|pt|mm|cm|in|mu)", re.ASCII)
_EM_PER_UNIT = {"em": 1, "ex": 0.43, "pt": 0.1, "mm": 0.285, "cm": 2.85, "in": 7.23, "mu": 1 / 18}
_ACCENTS = {
    **{"hat": "\u0302", "widehat": "\u0302", "tilde": "\u0303", "widetilde": "\u0303"},
    **{"bar": "\u0304", "dot": "\u0307", "ddot": "\u0308", "check": "\u030c", "breve": "\u0306"},
    **{"acute": "\u0301", "grave": "\u0300", "vec": "\u20d7"},
}
_STROKES = ("overline", "underline", "overbrace", "underbrace")
_SIZES = {"big": 1.2, "Big": 1.8, "bigg": 2.4, "Bigg": 3.0}
_STYLES = {r"\displaystyle": "display", r"\textstyle": "inline"}
_FRACTION_STYLES = {"d": "display", "c": "display", "t": "inline"}  # as in \dfrac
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
# What each closing token closes.
_OPENED_BY = {"}": "{", "]": "[", r"\right": r"\left", r"\end": r"\begin", "$": "$", r"\)": r"\("}


def read(latex: str, display: bool) -> Row:
    """The formula's tree as it is written, before ``spacing`` arranges it."""
    rows = _Parser(Tokenizer(latex), display).cells(end="")
    if not any(cell for row in rows for cell in row):
        raise FormulaError("is empty. Write it, or delete its dollar signs")
    return (environments.build("gathered", "", rows),)


@dataclass(frozen=True)
class _Parser:
    r"""A recursive-descent parser. A copy with other settings reads on from the same tokens.

    ``in_left_right`` holds directly between ``\left`` and ``\right``, where ``\middle`` may stand.
    """

    tokens: Tokenizer
    display: bool
    font: str = ""
    in_left_right: bool = False

    def cells(self, end: str) -> list[list[Row]]:
        """Read rows of cells, and then the token ``end``."""
        rows: list[list[Row]] = [[]]
        while True:
            rows[-1].append(replace(self, in_left_right=False).row())
            if self.tokens.accept(r"\\"):
                self.tokens.match(rf"\*?(\[ *{_LENGTH.pattern} *\])?")  # room between the lines
                rows.append([])
            elif not self.tokens.accept("&"):
                self.close(end)
                if len(rows) > 1 and rows[-1] == [()]:  # the last line ended in a line break
                    rows.pop()
                return rows

    def close(self, end: str) -> None:
        """Take the token ``end``, and refuse any other."""
        token = self.tokens.take()
        if token == end:
            return
        if end and token not in ("&", r"\\"):
            raise FormulaError(f"has a {_OPENED_BY[end]} that is never closed. Correct it")
        raise FormulaError(_ENDS[token])

    def until(self, end: str) -> Row:
        """Read a row, and then the token ``end``."""
        row = replace(self, in_left_right=end == r"\right").row(end)
        self.close(end)
        return row

    def row(self, end: str = "") -> Row:
        """Read nodes up to ``end``, or to any other token that ends a row."""
        nodes: list[Node] = []
        # A switch such as \rm or \displaystyle changes how the rest of the row is read.
        parser, style, style_start = self, "", 0
        while (token := self.tokens.peek()) and token != end and token not in _ENDS:
            if token in (r"\over", r"\choose"):
                self.tokens.take()
                with self.tokens.nested():
                    below = replace(parser, display=False, in_left_right=False).row(end)
                if len(below) == 1 and isinstance(below[0], Fraction):
                    raise FormulaError(rf"has an ambiguous {token}. Use \frac or \binom")
                return (_fraction(tuple(nodes), below, ruled=token == r"\over"),)
            if token in _STYLES:
                nodes[style_start:] = _styled(nodes[style_start:], style)
                style, style_start = _STYLES[self.tokens.take()], len(nodes)
                parser = replace(parser, display=style == "display", in_left_right=False)
            elif token[1:] in fonts.SWITCHES:
                parser = replace(parser, font=fonts.SWITCHES[self.tokens.take()[1:]])
            elif token in (r"\nonumber", r"\notag"):  # no line is numbered unasked
                self.tokens.take()
            elif token == r"\label":
                self.tokens.plain_argument(self.tokens.take())
            else:
                nodes.append(parser.scripted())
        return (*nodes[:style_start], *_styled(nodes[style_start:], style))

    def scripted(self) -> Node:
        """Read a node with its primes, subscript and superscript."""
        tokens = self.tokens
        first = tokens.peek()
        asks_for_limits = re.match(
            r"\\operatorname\s*\*|\\mathop\b", tokens.latex[tokens.position :]
        )
        if number := tokens.match(_NUMBER):
            base: Node = fonts.applied(self.font, Atom(number.replace("{,}", ","), "number"))
        else:
            base = Group(()) if first in ("^", "_", "'") else self.node()
        is_integral = isinstance(base, Atom) and base.text in symbols.INTEGRALS
        is_sum = tree.kind(base) == "large" and not is_integral
        has_limits = is_sum or bool(asks_for_limits) or first[1:] in symbols.WITH_LIMITS
        stacked = (self.display and has_limits) or (isinstance(base, Stroke) and base.brace)
        while tokens.peek() in (r"\limits", r"\nolimits"):
            if tree.kind(base) not in ("large", "function") and not asks_for_limits:
                raise FormulaError(rf"has {tokens.peek()} after no operator. Delete it")
            stacked = tokens.take() == r"\limits"
        below, above = self.scripts()
        if not below and not above:
            return base
        return Scripts(Group((base,)) if isinstance(base, Space) else base, below, above, stacked)

    def scripts(self) -> tuple[Row, Row]:
        """Read the subscript and the superscript, which starts with any primes."""

        primes: Row = ()
        scripts: dict[str, Row] = {}
        while (mark := self.tokens.peek()) in ("^", "_", "'"):
            self.tokens.take()
            if mark in scripts or (mark == "'" and "^" in scripts):
                raise FormulaError(f"has a second {mark} on one symbol. Add braces")
            if mark == "'":
                primes += (Atom("′", "symbol"),)
            else:
                scripts[mark] = replace(self, display=False).argument(mark)
        return scripts.get("_", ()), primes + scripts.get("^", ())

    def argument(self, command: str) -> Row:
        """Read a command's argument: a group in braces, or a single node."""
        token = self.tokens.peek()
        if not token or token in _ENDS or token in ("^", "_", "'"):
            raise FormulaError(f"has {command} without its argument. Correct it")
        node = replace(self, in_left_right=False).node()
        return node.body if token == "{" and isinstance(node, Group) else (node,)

    def node(self) -> Node:
        """Read a group, a command or a character, without its scripts."""
        token = self.tokens.take()
        with self.tokens.nested():
            if token == "{":
                return Group(self.until("}"))
            if token.startswith("\\"):
                return self.command(token[1:])
        if token in ("%", "#"):
            raise FormulaError(rf"has a bare {token}, which LaTeX does not print. Write \{token}")
        if token == "~":
            return Space(text_mode.SPACES[" "])
        if token == ":" and self.tokens.match("="):
            return symbols.from_character("≔")
        return fonts.applied(self.font, symbols.from_character(token))

    def command(self, name: str) -> Node:
        """Read the rest of a command, whose name has been taken."""
        command = f"\\{name}"
        if name in text_mode.SPACES:
            return Space(text_mode.SPACES[name])
        if name in text_mode.COMMANDS:
            return self.words(name)
        if name in fonts.COMMANDS:
            font = fonts.nested(self.font, fonts.COMMANDS[name])
            return Group(replace(self, font=font).argument(command))
        if name in symbols.FUNCTIONS:
            return Atom(re.sub("^lim(?=.)", "lim ", name), "function")
        if name in _ACCENTS:
            if not (body := self.argument(command)):
                raise FormulaError(f"has {command} over nothing. Give it a symbol")
            return Accent(body, _ACCENTS[name])
        if name in _STROKES:
            return Stroke(self.argument(command), name.startswith("over"), name.endswith("brace"))
        if sized := re.fullmatch("([bB]igg?)([lrm]?)", name):
            size, side = sized.groups()
            bracket = self.bracket(command)
            kind = _SIDES.get(side) or symbols.KINDS.get(bracket, "symbol")
            return Atom(bracket, kind, size=_SIZES[size]) if bracket else Group(())
        if fraction := re.fullmatch("([dtc]?)(frac|binom)", name):
            prefix, form = fraction.groups()
            inline = replace(self, display=False)
            above, below = inline.argument(command), inline.argument(command)
            node = _fraction(above, below, ruled=form == "frac")
            return Group((node,), _FRACTION_STYLES[prefix]) if prefix else node
        if special := self.special_command(name):
            return special
        if atom := symbols.from_command(name):
            return fonts.applied(self.font, atom)
        raise FormulaError(
            f"has the unknown command {command}. Correct it, or write it another way"
        )

    def special_command(self, name: str) -> Node | None:
        """Read a command that has a form of its own. Returns None for any other."""
        tokens, command, inline = self.tokens, f"\\{name}", replace(self, display=False)
        match name:
            case "sqrt":
                index = inline.until("]") if tokens.accept("[") else ()
                return Root(self.argument(command), index)
            case "left":
                return Fenced(self.bracket(command), self.until(r"\right"), self.bracket(r"\right"))
            case "middle":
                if not self.in_left_right or not (bracket := self.bracket(command)):
                    raise FormulaError(
                        r"has a \middle that is not between \left and \right. Correct it"
                    )
                return Atom(bracket, "middle")
            case "begin":
                return self.environment()
            case "substack":
                if not tokens.accept("{"):
                    raise FormulaError(r"has \substack without its argument. Correct it")
                return environments.build("matrix", "", inline.cells("}"))
            case "not":
                struck = _as_node(self.argument(command))
                if isinstance(struck, Atom) and (atom := symbols.negated(struck)):
                    return atom
                raise FormulaError(
                    r"has \not before a symbol with no negated form. Say it another way"
                )
            case "operatorname":
                tokens.accept("*")
                return self.operator(command)
            case "mathop" | "mathrel" | "mathbin":
                return self.math_class(name)
            case "overset" | "stackrel" | "underset":
                script, body = inline.argument(command), self.argument(command)
                below, above = (script, ()) if name == "underset" else ((), script)
                return Scripts(_as_node(body), below, above, stacked=True)
            case "xrightarrow" | "xleftarrow":
                below = inline.until("]") if tokens.accept("[") else ()
                arrow = symbols.from_character("⟶" if name == "xrightarrow" else "⟵")
                return Scripts(arrow, below, inline.argument(command), stacked=True)
            case "bmod" | "mod":
                return Group((Space(5 / 18), Atom("mod", "word"), Space(5 / 18)))
            case "pmod":
                body = (Atom("mod", "word"), Space(1 / 3), *self.argument(command))
                return Group((Space(0.5), Fenced("(", body, ")", 1)))
            case "tag":
                bare = tokens.accept("*")
                label = self.words("text")
                return Group((Space(2), label if bare else Fenced("(", (label,), ")", 1)))
            case "hspace":
                tokens.accept("*")
                length = _LENGTH.fullmatch(tokens.plain_argument(command))
                if not length or float(length[1]) < 0:
                    raise FormulaError(
                        r"has an \hspace that is not a length such as 1em. Correct it"
                    )
                return Space(float(length[1]) * _EM_PER_UNIT[length[2]])
        return None

    def words(self, command: str) -> Node:
        r"""Read the argument of ``\text`` or one of its relatives."""
        inner = replace(self, display=False, font="")
        return Group(text_mode.read(self.tokens, command, lambda end: (Group(inner.until(end)),)))

    def bracket(self, command: str) -> str:
        r"""Read the bracket after ``\left``, ``\big`` or the like. A full stop gives none."""
        token = self.tokens.take()
        if token in (".", "<", ">", "/"):
            return {".": "", "<": "⟨", ">": "⟩", "/": "/"}[token]
        atom = symbols.from_command(token[1:]) if token.startswith("\\") else None
        text = atom.text.replace("∣", "|") if atom else token.strip("{}")
        if symbols.KINDS.get(text) not in ("opening", "closing", "bar"):
            raise FormulaError(rf"has {command} without a bracket. Give it one, such as ( or \{{")
        return text

    def operator(self, command: str) -> Atom:
        r"""Read the argument of ``\operatorname``."""
        name = _operator_name(replace(self, font="mathrm").argument(command))
        if not name:
            raise FormulaError(f"has more than a name in {command}. Put the rest outside it")
        return Atom(name, "function")

    def math_class(self, name: str) -> Node:
        r"""Read ``\mathop``, ``\mathrel`` or ``\mathbin``, which set their argument's kind."""
        body = self.argument(f"\\{name}")
        node = _as_node(body)
        if name in _CLASSES and isinstance(node, Atom) and node.text in symbols.KINDS:
            return replace(node, kind=_CLASSES[name])
        if name == "mathop" and (operator_name := _operator_name(body)):
            return Atom(operator_name, "function")
        return node if name == "mathop" else Group((Space(2 / 9), node, Space(2 / 9)))

    def environment(self) -> Node:
        r"""Read an environment, whose ``\begin`` has been taken."""
        name = self.tokens.plain_argument(r"\begin")
        if name not in environments.NAMES:
            raise FormulaError(
                f"has the unknown environment {name}. Use aligned, cases or a matrix"
            )
        if name in ("aligned", "gathered", "array", "alignedat"):
            self.tokens.match(r"\[[tcb]\]")
        argument = self.tokens.plain_argument(name) if name in environments.WITH_ARGUMENT else ""
        rows = replace(self, display=environments.is_display(name)).cells(r"\end")
        if (ended := self.tokens.plain_argument(r"\end")) != name:
            raise FormulaError(f"begins {name} but ends {ended}. Correct it")
        return environments.build(name, argument, rows)


def _fraction(above: Row, below: Row, ruled: bool) -> Node:
    """A fraction or, without a rule, a binomial coefficient."""
    fraction = Fraction(above, below, ruled)
    return fraction if ruled else Fenced("(", (fraction,), ")")


def _styled(nodes: list[Node], style: str) -> list[Node]:
    return [Group(tuple(nodes), style)] if style else nodes


def _as_node(row: Row) -> Node:
    return row[0] if len(row) == 1 else Group(row)


def _operator_name(row: Row) -> str | None:
    """The name that a row spells in upright letters, if that is all that it holds."""
    name = ""
    for node in row:
        match node:
            case Atom(text, "word" | "number" | "function", ()) | Atom("−" | "." | "_" as text):
                name += text.replace("−", "-")
            case Space(em) if em > 0:
                name += " "
            case Group(body, "") if inner := _operator_name(body):
                name += inner
            case _:
                return None
    return name
