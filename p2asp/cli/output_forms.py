"""The format of an output file. An extension that names a format gets that format or an error."""

from collections.abc import Collection
from pathlib import Path

from p2asp.messages.errors import InputError
from p2asp.messages.wording import printable

_SYNONYMS = {"htm": "html", "xhtml": "html", "ndjson": "jsonl"}
# Names such as plan.txt, plan.out and plan.v2 promise no format, so they may hold any.
_NAMED_FORMATS = """
    json jsonl csv itmo svg html
    tsv xlsx xlsm xlsb xls ods numbers parquet feather sqlite db
    xml yaml yml toml ini cfg dot gv graphml gml gexf mmd edges edgelist stg sm mm rcp jss fjs
    mpp mpx gan xer ics pdf doc docx odt rtf ppt pptx md rst tex
    png jpg jpeg gif webp bmp tif tiff eps svgz zip gz bz2 xz zst tar tgz 7z pkl pickle
    lp py ipynb sh bat cmd ps1 js ts c cc cpp h java jar go rs rb pl jl exe
"""


def form_for(output: str | None, forms: Collection[str], asked: str | None = None) -> str:
    """The form that ``--to`` ``asked`` for, or the extension's, or else the first of ``forms``."""
    extension = Path(output or "").suffix.lower()[1:]
    named = _SYNONYMS.get(extension, extension)
    if named not in forms and named not in _NAMED_FORMATS.split():
        return asked or next(iter(forms))
    name = printable(str(output))
    if named not in forms:
        *others, last = forms
        endings = f".{', .'.join(others)} or .{last}" if others else f".{last}"
        writes = "" if others else f" (this writes {last.upper()})"
        raise InputError(
            f"{name}: cannot write .{extension} files{writes}; name the file {endings}"
        )
    if asked not in (None, named):
        raise InputError(f"{name}: the name says {named}, but --to says {asked}; change one")
    return named
