"""Turns bytes into text: by what the file marks or declares, else by a guess that is reported."""

import codecs
import re

from p2asp.errors import InputError
from p2asp.readers.options import is_text_encoding
from p2asp.wording import quoted

_MARKS = (  # UTF-32 comes first, because its mark begins like that of UTF-16.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file; save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"\xfd7zXZ": "compressed with xz; unpack it first",
    b"PK\x03\x04": "a workbook or a zip archive, not text",
    b"%PDF-": "a PDF document; export the table as .xlsx or CSV",
    b"\x89PNG": "a picture, not text",
}
_DECLARED = re.compile(rb"""(?:<\?xml[^>]{0,99}encoding|\bcharset)\s*=\s*["']?([\w-]+)""")
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950", "cp1252"]


def decode(data: bytes, encoding: str | None, *, guess: bool) -> tuple[str, list[str]]:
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
    return text, [
        f"Warning: the file is not UTF-8. It was read as {name}, which gives "
        f"{quoted(word[0] if word else '')}; if that looks wrong, use --encoding."
    ]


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
    # Western text has accents among plain letters; other scripts fill whole words with high bytes.
    words = re.findall(rb"(?:[\x80-\xff][\x40-\x7e]?)+", data[:1_000_000])
    if sum(len(word) > 3 for word in words) * 3 < max(len(words), 1):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words[:2000]), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
