"""Bytes, as editors and word processors save them, to clean YAML text."""

import codecs
import contextlib
import re

from . import code_pages
from .nodes import Log

MAX_BYTES = 2**20
SPACES = "\u00a0\u2002\u2003\u2007\u2009\u202f\u3000"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_CODE_PAGE = (
    "this line is neither UTF-8 nor Western text in Windows-1252, so the file seems to be in "
    "another code page, such as a Cyrillic, Greek, Chinese, Japanese or Korean one, or in a "
    "mixture. Save it as UTF-8, from an editor that shows its text rightly."
)
_OTHER_FILES = {b"PK\x03\x04": "a Word or Excel file", b"%PDF": "a PDF", b"{\\rtf": "rich text"}
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_TO_SPACE = str.maketrans(dict.fromkeys(SPACES, " "))
# What comes before a line's value: indentation, list dashes and a key.
_LEAD = re.compile(
    rf"(?P<dashes>[ \t{SPACES}]*+(?:[-–—−•][ \t{SPACES}]++)*+)"
    rf"(?P<key>[“”‘’\"']?\w[\w {SPACES}-]*+[“”‘’\"']?:(?:[ \t{SPACES}]++|$))?"
)
_CURLY = r"[“„]([^“”„]*+)[”“]|‘((?:[^‘’]|’(?=\w))*+)’"
_CURLY_VALUE = re.compile(rf"(?:{_CURLY})(?=\s*+(?:#.*)?$)")
_CURLY_ITEM = re.compile(rf"\"(?:[^\"\\]|\\.)*+\"|(?<=[\[{{,:])\s*+(?:{_CURLY})(?=\s*+[,:\]}}])")
_BLOCK = re.compile(r"[|>][-+\d]{0,2}\s*(#.*)?")


def decode(data: bytes, log: Log) -> str:
    """The file's text, with its line ends and structure in the characters that YAML knows."""
    if len(data) > MAX_BYTES:
        log.fail(0, "the file is over 1 MB, which is the limit. Use ranges, or split the study.")
    for start, kind in _OTHER_FILES.items():
        if data.startswith(start):
            log.fail(1, f"this is {kind}, not YAML. Save the study as plain text.")
    text = re.sub("\r\n?|[\u2028\u2029]", "\n", _text(data, log)).replace("\ufeff", "")
    if found := control_character(text):
        number = text.count("\n", 0, text.index(found)) + 1
        log.fail(number, f"the control character U+{ord(found):04X} is not YAML text. Remove it.")

    lines, block = [], None
    for number, line in enumerate(text.split("\n"), start=1):
        indent = len(line) - len(line.lstrip(" " + SPACES))
        if block is not None and (indent > block or not line.strip()):
            lines.append(" " * indent + line[indent:])  # inside a block of text
            continue
        lead = _LEAD.match(line)
        assert lead  # it can match nothing
        dashes, key, value = lead["dashes"], lead["key"] or "", line[lead.end() :]
        if line[indent : indent + 1] == "\t" and (key or value.strip()[:1] not in "#"):
            log.fail(number, "the line is indented with a tab. YAML needs spaces: replace it.")
        block = len(dashes) - (not key) if _BLOCK.fullmatch(value) else None
        structure = re.sub("[–—−•]", "-", dashes) + re.sub("[“”‘’]", '"', key)
        lines.append(structure.translate(_TO_SPACE).replace("\t", " ") + _value(value))
    return "\n".join(lines)


def control_character(text: str) -> str:
    """The first character that no document can hold, if any."""
    found = _CONTROL.search(text)
    return found[0] if found else ""


def _text(data: bytes, log: Log) -> str:
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    if not encodings and (shift := re.search(rb"\x1b\$", data)):  # ISO 2022's Japanese and Korean
        log.fail(data.count(b"\n", 0, shift.start()) + 1, _OTHER_CODE_PAGE)
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode(encodings[0] if encodings else "utf-8")
    if encodings:
        log.fail(1, f"the file starts as {encodings[0].upper()} and is damaged. Save it as UTF-8.")
    text = data.decode("cp1252", "replace")
    lines = re.split("\r\n?|\n", text)
    # Comments reach no report, so their code page does not matter.
    has_blocks = any(re.search(rf"[:-] +{_BLOCK.pattern}$", line) for line in lines)
    in_use = [n for n, line in enumerate(lines) if not _less_comment(line, has_blocks).isascii()]
    if in_use and not log.as_first_release:
        for number in (*in_use, *range(len(lines))):
            # Windows-1252 reads almost anything, even a file that is partly UTF-8.
            if re.search("Ã[^\x00-\x7fÀ-ÿ]|â€", lines[number]) or code_pages.foreign(lines[number]):
                log.fail(number + 1, _OTHER_CODE_PAGE)
    return text


def _less_comment(line: str, has_blocks: bool) -> str:
    """A line without what is certainly a comment."""
    found = re.match(r"([^\"'#]*\s)?#" if not has_blocks else "()#", line)
    return found[1] or "" if found else line


def _value(value: str) -> str:
    """Curly quotes around a whole value are quotes, and odd spaces around it are spaces."""

    def straight(found: re.Match[str]) -> str:
        inside = found[1] if found[1] is not None else found[2]
        return found[0] if inside is None else " '" + inside.replace("'", "''") + "'"

    value = value.rstrip(" \t" + SPACES)
    if value.startswith(("[", "{")):
        value = re.sub(rf"(?<=[\[{{,:])[\t{SPACES}]++|(?<=\S)[\t{SPACES}]++(?=[\]}}#])", " ", value)
        return _CURLY_ITEM.sub(straight, value)
    if not value.startswith(("'", '"')):
        value = re.sub(rf"(?<![\t{SPACES}])[\t{SPACES}]++(?=#)", " ", value)
    if found := _CURLY_VALUE.match(value):
        return straight(found).lstrip() + value[found.end() :]
    return value
