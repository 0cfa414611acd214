"""Bytes, as editors and word processors save them, to clean YAML text."""

import codecs
import contextlib
import re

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
    if (text := _text(data)) is None:
        log.fail(
            1, "this is not YAML text in one of UTF-8, UTF-16 and Windows-1252. Save it as UTF-8."
        )
    text = re.sub("\r\n?|[\u2028\u2029]", "\n", text).replace("\ufeff", "")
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


def _text(data: bytes) -> str | None:
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    # Windows-1252 reads almost anything, so it is not tried on a file that is partly UTF-8.
    partly_utf8 = re.search(rb"\xc3[\x80-\xbf]|\xe2\x80[\x80-\xbf]", data)
    for encoding in encodings or ["utf-8", *["cp1252"] * (not partly_utf8)]:
        with contextlib.suppress(UnicodeDecodeError):
            return data.decode(encoding)
    return None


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
