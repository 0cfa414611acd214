"""What the commands that change the typeface do to a letter or a digit."""

from . import symbols
from .tokens import FormulaError
from .tree import Atom

_ALPHABETS = {
    "mathbf": "BOLD",
    "boldsymbol": "BOLD ITALIC",
    "mathit": "ITALIC",
    "mathbb": "DOUBLE-STRUCK",
    "mathcal": "SCRIPT",
    "mathfrak": "FRAKTUR",
    "mathsf": "SANS-SERIF",
    "mathtt": "MONOSPACE",
}
COMMANDS = {name: name for name in (*_ALPHABETS, "mathrm", "mathnormal")} | {
    "bm": "boldsymbol",
    "pmb": "boldsymbol",
    "mathscr": "mathcal",
    "mathbbm": "mathbb",
    "mathds": "mathbb",
}
SWITCHES = {"rm": "mathrm", "bf": "mathbf", "it": "mathit", "cal": "mathcal", "sf": "mathsf"}


def nested(outer: str, inner: str) -> str:
    r"""The font of one command in another's argument: ``\boldsymbol`` emboldens what it holds."""
    if outer != "boldsymbol" or inner in ("boldsymbol", "mathbf"):
        return inner
    if inner == "mathrm":
        return "mathbf"
    raise FormulaError(rf"has \{inner} inside \boldsymbol. Use one of the two")


def applied(font: str, atom: Atom) -> Atom:
    """The atom in a font. Operators and brackets have only one."""
    if atom.kind not in ("letter", "word", "number") or font in ("", "mathnormal"):
        return atom
    if font == "mathrm":
        return Atom(atom.text, "word") if atom.kind == "letter" else atom
    if font == "mathit" and atom.kind != "word":
        return Atom(atom.text, "word", ("italic",)) if atom.kind == "number" else atom
    alphabet = "BOLD" if font == "boldsymbol" and atom.kind != "letter" else _ALPHABETS[font]
    text = ""
    for character in atom.text:
        styled = symbols.styled(character, alphabet) if character.isalnum() else character
        if styled is None:
            raise FormulaError(
                rf"has {character} in \{font}, which has no such character. Correct it"
            )
        text += styled
    return Atom(text, "word")
