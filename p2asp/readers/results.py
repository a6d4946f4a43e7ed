"""Opens a saved result. Whether its claims are true is for the checker to say."""

import base64
import re
from typing import Any

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.result_text import parse_result
from p2asp.readers.tables.dated import VERDICT_SHEET, record_text
from p2asp.readers.text.source import FilePath, Source, name_of, naming, read_text

_PAGE = re.compile(r"\s*<(!doctype html|html)", re.IGNORECASE)
_DOWNLOAD = re.compile(r'href="data:application/json;base64,([^"]*)"')


def read_result(path: FilePath) -> tuple[dict[str, Any], bool]:
    """The result in a file, and whether the file is a report page that holds it."""
    text = read_text(path)
    with naming(name_of(path)):
        return parse_result(result_in_page(text) if is_page(text) else text), is_page(text)


def record_in_workbook(source: Source) -> dict[str, Any]:
    """The few fields of a result that a dated workbook keeps. Any other workbook has none."""
    from p2asp.readers.tables.workbook import verdict_facts

    try:
        text = record_text(verdict_facts(source))
    except InputError:  # Whoever reads its table says why it does not open.
        return {}
    with naming(f"sheet {quoted(VERDICT_SHEET)}"):
        return parse_result(text) if text else {}


def is_page(text: str) -> bool:
    return bool(_PAGE.match(text))


def result_in_page(page: str) -> str:
    """The text that the page's link offers for download."""
    found = _DOWNLOAD.findall(page)
    if len(found) != 1:
        raise InputError(f"a page from p2asp report holds one result, and this holds {len(found)}")
    try:
        return base64.b64decode(found[0], validate=True).decode()
    except ValueError:
        raise InputError("the result in this page is damaged") from None
