"""Compares the words that people type, whatever their case and accents."""

import re
import unicodedata
from functools import lru_cache

_ACCENTS = dict.fromkeys(range(0x300, 0x370))
_NONE = """
    - -- --- – — none null nil nan na n/a нет 无 なし 없음
    keine aucun aucune ninguna ninguno nenhuma nenhum nessuna
"""
NOTHING = frozenset(("", *_NONE.split()))


def folded(text: str) -> str:
    """``text`` without case or accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", letters.translate(_ACCENTS))


def words(text: str) -> frozenset[str]:
    return frozenset(folded(text).split())


def letters(text: str) -> str:
    """``text`` folded, and with only its letters and digits."""
    return re.sub(r"[\W_]", "", folded(text))


@lru_cache(maxsize=4096)
def normal(name: str) -> str:
    """``name`` without case, spaces, punctuation or the accents of Latin letters."""
    parts = unicodedata.normalize("NFD", name[:200].casefold())
    plain = re.sub(r"(?<=[a-z])[\u0300-\u036f]+", "", parts)
    return re.sub(r"[^\w#№]|_", "", unicodedata.normalize("NFC", plain))


def caseless(name: str) -> str:
    """The same for names that differ only in case and spacing."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())
