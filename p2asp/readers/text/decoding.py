"""Turns bytes into text: by what the file marks or declares, else by a guess that is reported."""

import codecs
import re

from p2asp.messages.errors import InputError
from p2asp.messages.notes import Caution, Note
from p2asp.messages.wording import quoted

_MARKS = (  # UTF-32 comes first, because its mark begins like that of UTF-16.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an Office file, not text",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"\xfd7zXZ": "compressed with xz; unpack it first",
    b"PK\x03\x04": "a workbook or a zip archive, not text",
    b"%PDF-": "a PDF document; export the table as .xlsx or CSV",
    b"\x89PNG": "a picture, not text",
}
_DECLARED = re.compile(rb"""(?:<\?xml[^>]{0,99}encoding|\bcharset)\s*=\s*["']?([\w-]+)""")
_LATIN = ("cp1252", "cp1250", "cp1254", "cp1257")
_EAST_ASIAN = ("cp932", "cp949", "cp950", "gbk")
_OTHER_ALPHABETS = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874")
_WESTERN_ODDS = 0.9


def decode(data: bytes, encoding: str | None, *, guess: bool) -> tuple[str, list[Note]]:
    """The text, and a warning if its code page was guessed."""
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"the file is {kind}")
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data)
    try:
        return data.decode(known or "utf-8").lstrip("\ufeff"), []
    except UnicodeError as error:
        offset = getattr(error, "start", 0)
    if known or not guess or _is_mostly_utf8(data):
        line = data.count(b"\n", 0, offset) + 1
        advice = ", or name its encoding with --encoding" if guess and not marked else ""
        raise InputError(
            f"line {line}: the byte 0x{data[offset]:02x} is not valid {(known or 'utf-8').upper()}"
            f"; save the file as UTF-8{advice}"
        )
    declared = _DECLARED.search(data, 0, 2000)
    name = declared[1].decode() if declared else ""
    if is_text_encoding(name) and (text := _attempt(data, name)):
        return text, []
    name = _likely_code_page(data)
    if not (text := _attempt(data, name)):
        name, text = "latin-1", data.decode("latin-1")
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    warning = Caution(
        f"the file is not UTF-8. It was read as {name}, which gives "
        f"{quoted(word[0] if word else '')}; if that looks wrong, use --encoding."
    )
    return text, [warning]


def _attempt(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) * 8 <= len(head):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", "ignore")) - broken
    return sound > 2 * broken


def _likely_code_page(data: bytes) -> str:
    import chardet

    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, max(0, first.start() - 1000)) + 1 if first else 0
    # Links repeat the jobs' names, and chardet takes so little variety for a false trail.
    cells = dict.fromkeys(re.split(rb'[,;\t\r\n"]', data[start : start + 100_000]))
    sample = b",".join(cells)
    words = re.findall(rb"[A-Za-z\x80-\xff]+", sample)
    has_foreign_word = any(len(word) > 1 and min(word) > 0x7F for word in words)
    pages = _LATIN + _EAST_ASIAN + _OTHER_ALPHABETS * has_foreign_word
    guesses = chardet.detect_all(
        sample, ignore_threshold=True, include_encodings=pages, compat_names=False
    )
    odds = {guess["encoding"]: guess["confidence"] for guess in reversed(guesses)}
    best = guesses[0]["encoding"] or "cp1252"
    # A few accented names fit several Latin code pages, of which the Western is the commonest.
    if odds.get("cp1252", 0) >= _WESTERN_ODDS * odds.get(best, 0):
        return "cp1252"
    narrower = {"gb18030": "gbk", "big5hkscs": "cp950"}.get(best, best)
    return narrower if _attempt(data, narrower) else best


def is_text_encoding(name: str) -> bool:
    try:
        "a".encode(name)
        return codecs.lookup(name).name not in ("idna", "punycode")
    except (LookupError, ValueError):
        return False
