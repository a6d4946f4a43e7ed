"""The leading apostrophe that keeps a cell from turning into a formula, a number or a date."""

import re

_INVISIBLE = "\x00\u200b\u200e\u200f\u2060\ufeff"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_AT_RISK = re.compile(
    rf"""(?!(?:0|[1-9][0-9]{{0,10}})\Z)  # A short plain integer survives a spreadsheet.
    (?: [-=+@'\#`\s\x00-\x1f{_INVISIBLE}＝＋－＠] .* | .*[\s{_INVISIBLE}] | true | false
      | (?=\D*\d) (?:[ap]m|{_MONTH}|[-+\d\s.,:/%$€£()e])++
    )""",
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)


def guarded(text: str) -> str:
    """``text`` as a cell that a spreadsheet leaves alone."""
    return f"'{text}" if _AT_RISK.fullmatch(text) else text


def unguarded(cell: str) -> str:
    """The inverse of ``guarded``. Any other cell only loses the spaces around it."""
    return cell[1:] if cell[:1] == "'" and _AT_RISK.fullmatch(cell, 1) else trimmed(cell)


def trimmed(cell: str) -> str:
    """``cell`` without the spaces and invisible characters around it."""
    return cell.strip().strip(_INVISIBLE).strip()
