"""Turns a file's bytes, as editors and word processors save them, into clean YAML text."""

import codecs
import contextlib
import re

from . import code_pages
from .log import Log

MAX_BYTES = 2**20
SPACES = "\u00a0\u2002\u2003\u2007\u2009\u202f\u3000"

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODECS_BY_MARK = [
    ("\ufeff".encode(codec), codec)
    for codec in ("utf-32-le", "utf-32-be", "utf-8", "utf-16-le", "utf-16-be")
]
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
# An item in brackets or braces. One in straight quotes is matched only to be skipped.
_CURLY_ITEM = re.compile(rf"\"(?:[^\"\\]|\\.)*+\"|(?<=[\[{{,:])\s*+(?:{_CURLY})(?=\s*+[,:\]}}])")
# The | or > that opens a block of text.
_BLOCK_START = re.compile(r"[|>][-+\d]{0,2}\s*(#.*)?")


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
    return _with_plain_structure(text, log)


def _with_plain_structure(text: str, log: Log) -> str:
    """The text with plain dashes, quotes and spaces wherever they are YAML's syntax."""
    lines = []
    # While a block of text is open, the indentation that its lines exceed.
    block_indent: int | None = None
    for number, line in enumerate(text.split("\n"), start=1):
        indent = len(line) - len(line.lstrip(" " + SPACES))
        if block_indent is not None and (indent > block_indent or not line.strip()):
            lines.append(" " * indent + line[indent:])  # inside a block of text
            continue
        lead = _LEAD.match(line)
        assert lead  # it can match nothing
        dashes, key, value = lead["dashes"], lead["key"] or "", line[lead.end() :]
        has_content = key or (value.strip() and not value.strip().startswith("#"))
        if line.startswith("\t", indent) and has_content:
            log.fail(number, "the line is indented with a tab. YAML needs spaces: replace it.")
        block_indent = None
        if _BLOCK_START.fullmatch(value):
            # After "key: |" the text is indented past the key; after "- |" it may be level with |.
            block_indent = len(dashes) if key else len(dashes) - 1
        structure = re.sub("[–—−•]", "-", dashes) + re.sub("[“”‘’]", '"', key)
        lines.append(structure.translate(_TO_SPACE).replace("\t", " ") + _plain_value(value))
    return "\n".join(lines)


def control_character(text: str) -> str:
    """The first character that no document can hold, if any."""
    found = _CONTROL.search(text)
    return found[0] if found else ""


def codec_of(data: bytes) -> str:
    """The codec that gives a readable file's bytes back, with any byte order mark as text."""
    for mark, codec in _CODECS_BY_MARK:
        if data.startswith(mark):
            return codec
    if evident := _evident_encoding(data):
        return evident
    with contextlib.suppress(UnicodeDecodeError):
        data.decode("utf-8")
        return "utf-8"
    return "cp1252"


def _text(data: bytes, log: Log) -> str:
    """The bytes decoded: as Unicode if they are that, and otherwise as Windows-1252."""
    encoding = _evident_encoding(data)
    if not encoding and (shift := re.search(rb"\x1b\$", data)):  # ISO 2022's Japanese and Korean
        log.fail(data.count(b"\n", 0, shift.start()) + 1, _OTHER_CODE_PAGE)
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode(encoding or "utf-8")
    if encoding:
        log.fail(1, f"the file starts as {encoding.upper()} and is damaged. Save it as UTF-8.")
    text = data.decode("cp1252", "replace")
    if log.reading.checks_code_page:
        _refuse_other_code_page(text, log)
    return text


def _evident_encoding(data: bytes) -> str | None:
    """The encoding that the first bytes show, by a byte order mark or by UTF-16's zero byte."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return None


def _refuse_other_code_page(text: str, log: Log) -> None:
    """Refuse text that was decoded as Windows-1252, but was saved in something else."""
    lines = re.split("\r\n?|\n", text)
    has_blocks = any(re.search(rf"[:-] +{_BLOCK_START.pattern}$", line) for line in lines)
    # Comments reach no report, so their code page does not matter.
    not_ascii = [
        index
        for index, line in enumerate(lines)
        if not _without_comment(line, has_blocks).isascii()
    ]
    if not not_ascii:
        return
    # Those lines are blamed first, but any line may show the code page.
    for index in (*not_ascii, *range(len(lines))):
        # Windows-1252 reads almost anything, even a file that is partly UTF-8.
        is_utf8 = re.search("Ã[^\x00-\x7fÀ-ÿ]|â€", lines[index])
        if is_utf8 or code_pages.is_foreign(lines[index]):
            log.fail(index + 1, _OTHER_CODE_PAGE)


def _without_comment(line: str, has_blocks: bool) -> str:
    """A line without what is certainly a comment. In a block of text, an indented # is not one."""
    if line.startswith("#"):
        return ""
    if has_blocks:
        return line
    found = re.match(r"([^\"'#]*\s)#", line)
    return found[1] if found else line


def _plain_value(value: str) -> str:
    """A line's value, with curly quotes around it made straight and odd spaces made plain."""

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
