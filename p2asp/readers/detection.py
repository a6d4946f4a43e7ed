"""The registry of input formats. A reader is imported only when a file needs it."""

import codecs
import re
from collections.abc import Callable
from importlib import import_module
from pathlib import PurePath
from typing import NamedTuple

from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, quoted
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.options import Options
from p2asp.readers.text.source import OFFICE, Source
from p2asp.readers.unread import XML_START, refuse_known_format

Recogniser = Callable[[Source], bool]


class Format(NamedTuple):
    """``module`` has a function ``read(source, draft)`` that fills the draft."""

    module: str
    extensions: tuple[str, ...]
    recognises: Recogniser = lambda source: False

    def read(self, source: Source, options: Options) -> Draft:
        draft = Draft(options)
        try:
            import_module(f"p2asp.readers.formats.{self.module}").read(source, draft)
        except InputError as error:
            if source.is_guessed:  # A wrong guess may be the cause.
                raise InputError(f"{error}\n{source.notes[0]}") from None
            raise
        draft.notes[:0] = source.notes
        return draft


def _begins(pattern: str) -> Recogniser:
    return lambda source: not source.is_workbook and bool(re.match(pattern, source.text[:20_000]))


is_json = _begins(r'\s*(\{\s*["}]|\[\s*[]{["])')


def _is_project(source: Source) -> bool:
    """Goes by the bytes, since these formats are binary or have their own ways with encodings."""
    extension, head = PurePath(source.name).suffix.lower(), source.data[:20_000]
    if head.startswith(OFFICE) and extension != ".xls" and b"MSProject.MP" in source.data:
        return True
    is_binary = b"\0\0" in head or head.startswith(b"\xac\xed")
    is_wide = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = head.removeprefix(codecs.BOM_UTF8).decode("utf-16" if is_wide else "latin-1", "replace")
    return (is_binary and extension in _PROJECT_EXTENSIONS) or bool(re.match(_PROJECT, text))


def _json_with(key: str) -> Recogniser:
    return lambda source: (
        is_json(source)
        and isinstance(source.json, dict)
        and "jobs" not in source.json
        and key in source.json
    )


def _is_itmo(source: Source) -> bool:
    if not _begins(r"\s*[0-9]{1,9}(\s+-?[0-9]+)*+\s*-?$")(source):
        return False
    first, *words = source.text.split()
    size, lines = int(first), source.text[:20_000].split("\n", 2)
    if len(words) == size + size * size and set(words[size:]) <= {"0", "1"}:
        return True
    # A damaged file is still known by its line of deadlines. With three, it could be STG.
    return size != 3 and [len(line.split()) for line in lines[:2]] == [1, size]


def _is_shop(source: Source) -> bool:
    """Loads the reader only if some line near the top could give the size of a shop."""
    if source.is_workbook or not re.search(_SHOP_SIZE, source.text[:20_000]):
        return False
    from p2asp.readers.formats.shop import recognises

    return recognises(source)


_SHOP_SIZE = r"(?<![^\r\n])[^\S\r\n]*+\d++[^\S\r\n]++\d++[\s#]"
_COMMENTS = r"(?:\s|(?://|#).*|/\*[\s\S]*?\*/)*+"
_MS_PROJECT = (
    r"(?:\s|<\?[^>]*>|<!--[\s\S]*?-->)*+<(\w+:)?Project\b"
    r"[\s\S]*(microsoft\.com/project|<(\w+:)?(Tasks|Calendars)>)"
)
# The own files of Primavera, MS Project 98, ProjectLibre, GanttProject and Planner.
_PROJECT = (
    rf"ERMHDR\t|MPX[,;]|\xac\xed[\s\S]*proj|{XML_START}(API)?BusinessObjects"
    rf"|{XML_START}project\b([^>]*(mrproject|webLink)|[\s\S]*<tasks[ >/])"
)
_PROJECT_EXTENSIONS = (
    *(".mpp", ".mpt", ".mpx", ".mpd", ".pod", ".gan", ".planner", ".xer", ".pmxml", ".prx"),
    *(".stx", ".pp", ".ppx", ".fts", ".cdpx", ".cdpz", ".gnt", ".pep", ".sdef"),
)
# A heading alone on its line. Among other cells, the words are a job's name.
_PSPLIB = r"[\s\S]*[\r\n]PRECEDENCE RELATIONS[^,;\t\r\n]*\t*[\r\n]"
_ROW_END = r"[ \t]*[\r\n]\s*+"

FORMATS = {
    "project": Format("project", _PROJECT_EXTENSIONS, _is_project),
    "xlsx": Format("xlsx", (".xlsx", ".xlsm"), lambda source: source.is_workbook),
    "wfformat": Format("wfformat", (), _json_with("workflow")),
    "dagbench": Format("dagbench", (), _json_with("task_graph")),
    "node-link": Format("node_link", (), _json_with("nodes")),
    "json": Format("native", (".json",), is_json),
    "msproject": Format("msproject", (), _begins(_MS_PROJECT)),
    "graphml": Format("graphml", (".graphml",), _begins(r"\s*<(\?xml|!|(\w+:)?graphml)")),
    "dot": Format(
        "dot",
        (".dot", ".gv"),
        _begins(rf'(?i){_COMMENTS}(strict\s+)?(di)?graph\b\s*("[^"]*"|[\w.]*){_COMMENTS}\{{'),
    ),
    "psplib": Format("psplib_text", (".sm", ".mm"), _begins(_PSPLIB)),
    "itmo": Format("itmo", (".itmo",), _is_itmo),
    "shop": Format("shop", (".jss", ".fjs", ".fjsp"), _is_shop),
    "stg": Format(
        "stg",
        (".stg",),
        _begins(rf"{_COMMENTS}\d+([ \t]+\d+)?{_ROW_END}(0\s+0\s+0\s+1|1\s+\d+\s+0\s+2)\s"),
    ),
    "patterson": Format(
        "patterson",
        (".rcp",),
        _begins(rf"\s*\d+[ \t]+\d+{_ROW_END}([\d \t]+{_ROW_END})?0([ \t]+\d+){{2}}"),
    ),
    "edges": Format("edges", (".edges", ".edgelist")),
    "csv": Format("delimited", (".csv", ".tsv")),
}
ALIASES = {"tsv": "csv", "curriculum": "csv", "gv": "dot", "sm": "psplib", "rcp": "patterson"}
ALIASES |= dict.fromkeys(("ods", "xls", "xlsb"), "xlsx")
ALIASES |= dict.fromkeys(("jobshop", "jsplib", "taillard", "fjsplib"), "shop")
# Their content proves little, so for these an extension that names another format is believed.
_BARE_NUMBERS = ("itmo", "shop", "stg", "patterson")


def choose(source: Source, name: str | None) -> Format:
    """The format called ``name``; else the one that the content shows, else the extension."""
    if name is not None:
        chosen = FORMATS.get(ALIASES.get(name.lower(), name.lower()))
        if chosen is None:
            raise InputError(f"--format is one of {listed(list(FORMATS), 99)}, not {quoted(name)}")
        return chosen
    if not (_is_project(source) or source.is_workbook):
        refuse_known_format(source)
    extension = PurePath(source.name).suffix.lower()
    named = next((each for each in FORMATS.values() if extension in each.extensions), None)
    doubted = set(_BARE_NUMBERS if named else ())
    if named is FORMATS["csv"]:  # As a table, a shop would be read without an error, and wrongly.
        doubted.remove("shop")
    for key, candidate in FORMATS.items():
        if key not in doubted and candidate.recognises(source):
            return candidate
    return named or FORMATS["shop" if _is_titled_numbers(source) else "csv"]


def _is_titled_numbers(source: Source) -> bool:
    """As a table, the title would be a header, and each line of numbers the name of a job."""
    last_line = source.text[-20_000:].rstrip().rpartition("\n")[2]
    has_title = not source.text[:20_000].lstrip()[:1].isdigit()
    return has_title and bool(re.fullmatch(r" *\d+( +-?\d+){3,}", last_line))
