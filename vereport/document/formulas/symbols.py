"""The characters that all three formats print, and what part each plays in a formula."""

import unicodedata

from .tokens import FormulaError
from .tree import Atom, Kind

_CHARACTERS: dict[Kind, str] = {
    "binary": "+−±∓×÷⋅∗⋆∘∙∩∪∧∨⊕⊖⊗⊙∖",
    "relation": "=<>:≠≤≥⩽⩾≦≧≪≫≲≳≈≃≅∼≍≡≐≜≔∝≺≻⪯⪰∈∉∋∌⊂⊃⊆⊇⊊⊄⊅⊈⊉≮≯≰≱≁≄≇≉≢∣∤∥∦⟂⫫←→↔↑↓↦⇐⇒⇔⟵⟶⟷⟸⟹⟺↗↘⇝↛⇏",
    "punctuation": ",;",
    "opening": "([{⟨⌊⌈",
    "closing": ")]}⟩⌋⌉",
    "bar": "|‖",
    "large": "∑∏∐⋃⋂∫∬∭∮",
    "symbol": "./!?@%#$&_′∞∂∇∀∃∄¬∅…⋯⋮⋱⊤⊥†‡°ℓℏℜℑℵ∠△□∴∵‰£€",
}
KINDS = {character: kind for kind, characters in _CHARACTERS.items() for character in characters}
INTEGRALS = "∫∬∭∮"
_TYPED_LOOKALIKES = {"-": "−", "*": "∗", "·": "⋅", "µ": "μ", "’": "′"}
# Where the library's table has no entry, or not the character that LaTeX prints.
_NAMED_CHARACTERS = {
    "{": "{",
    "}": "}",
    "|": "‖",
    "_": "_",
    "sim": "∼",
    "ast": "∗",
    "intercal": "⊤",
    "cdot": "⋅",
    "bullet": "∙",
    "setminus": "∖",
    "backslash": "∖",
    "iff": "⟺",
    "implies": "⟹",
    "impliedby": "⟸",
    "dag": "†",
    "triangle": "△",
    "square": "□",
    "Box": "□",
    "hbar": "ℏ",
    "varnothing": "∅",
    "leadsto": "⇝",
    "coloneqq": "≔",
}
_NAMED_ATOMS: dict[str, Atom] = {
    "lvert": Atom("|", "opening"),
    "rvert": Atom("|", "closing"),
    "lVert": Atom("‖", "opening"),
    "rVert": Atom("‖", "closing"),
    "colon": Atom(":", "punctuation"),
}
_GREEK = "αβγδεζηθικλμνξοπρςστυφχψωϵϑϕϖϱϰΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ"
_UNICODE_NAMES = {"ϵ": "EPSILON SYMBOL"}

WITH_LIMITS = {"lim", "liminf", "limsup", "max", "min", "sup", "inf", "det", "gcd", "Pr"}
FUNCTIONS = WITH_LIMITS | {
    *("exp", "ln", "log", "lg", "arg", "deg", "dim", "ker", "sin", "cos", "tan", "cot", "sec"),
    *("csc", "sinh", "cosh", "tanh", "coth", "arcsin", "arccos", "arctan"),
}


def from_command(name: str) -> Atom | None:
    """The symbol that a command stands for."""
    from latex2mathml.symbols_parser import convert_symbol

    if name in _NAMED_ATOMS:
        return _NAMED_ATOMS[name]
    if name in _NAMED_CHARACTERS:
        return from_character(_NAMED_CHARACTERS[name])
    code = convert_symbol(f"\\{name}")
    if code is None:
        return None
    character = chr(int(code, 16))
    if character not in KINDS and character not in _GREEK:
        raise FormulaError(rf"has \{name}, which not every format can print. Use another symbol")
    is_upright = name != "upsilon" and (name.startswith("up") or name.endswith("up"))
    if character in _GREEK and is_upright:
        return Atom(character, "word")
    return from_character(character)


def from_character(character: str) -> Atom:
    """The atom for a character that is typed in a formula."""
    character = _TYPED_LOOKALIKES.get(character, character)
    if character in KINDS:
        return Atom(character, KINDS[character])
    if character in _GREEK:
        return Atom(character, "word" if character.isupper() else "letter")
    if character.isascii() and character.isalnum():
        return Atom(character, "number" if character.isdigit() else "letter")
    raise FormulaError(
        f"has the character {character} (U+{ord(character):04X}). Write it as a command, or put it "
        r"in \text{…}"
    )


def negated(atom: Atom) -> Atom | None:
    """The relation struck through, or None if there is no such character."""
    struck = unicodedata.normalize("NFC", atom.text.replace("|", "∣") + "\u0338")
    return Atom(struck, "relation") if struck in KINDS else None


def styled(character: str, alphabet: str) -> str | None:
    """A letter or digit in one of Unicode's mathematical alphabets, such as BOLD or SCRIPT."""
    name = _UNICODE_NAMES.get(character) or unicodedata.name(character, "")
    name = " ".join(word for word in name.split() if word not in ("LATIN", "GREEK", "LETTER"))
    # Some were in Unicode before the alphabets were, under names of their own.
    older = "BLACK-LETTER" if alphabet == "FRAKTUR" else alphabet
    if (character, alphabet) == ("h", "ITALIC"):
        return "ℎ"
    for candidate in (f"MATHEMATICAL {alphabet} {name}", f"{older} {name}"):
        try:
            return unicodedata.lookup(candidate)
        except KeyError:
            continue
    return None
