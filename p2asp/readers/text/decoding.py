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
_RUN = re.compile(r"(?:[A-Za-z]|[^\x00-\x7f\s«»–—“”„‘’…№€£，。、（）])+")
# What a word looks like in each code page, if that is the right one. The first wins a tie.
_WORDS = {
    "cp1252": r"(?=.*[A-Za-z])[A-Za-zÀ-ÿŒœŠšŽž]+|[ÀàÈèÉé]",
    "cp1251": r"[А-ЯЁЇІЄҐЎ]?[а-яёїієґў]*|[А-ЯЁЇІЄҐЎ]+",
    "cp932": r"(?=.*[ぁ-ヿ])[ぁ-ヿ一-鿿A-Za-z]+",
    "cp949": r"[가-힣A-Za-z]+",
    "gbk": r"[一-鿿A-Za-z]+",
}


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
    # Statistical detectors need running text, and fail on a table with a few accented names.
    first = re.search(rb"[\x80-\xff]", data)
    sample = data[max(0, first.start() - 40) :][:100_000] if first else b""

    def plausible_share(name: str) -> float:
        runs = _RUN.findall(sample.decode(name, "replace"))
        words = [word[:80] for word in runs if not word.isascii()]
        return sum(bool(re.fullmatch(_WORDS[name], word)) for word in words) / (len(words) or 1)

    # With no foreign word at all, the high bytes are Western dashes, quotes or currency signs.
    if not re.search(r"[^\W\x00-\x7f]", sample.decode("cp1252", "replace")):
        return "cp1252"
    return max(_WORDS, key=plausible_share)
