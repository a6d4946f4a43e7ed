"""Names the kinds of plan that are not read, and says how to export one that is."""

import re
from pathlib import PurePath

from p2asp.messages.errors import InputError
from p2asp.readers.text.source import Source

_TABLE = 'write its jobs as CSV with the columns "id" and "after"'
_XML = r"\s*(?:<[?!][^>]*>\s*)*+<"
_BY_EXTENSION = {
    ".mpp": "an MS Project file; in MS Project or ProjectLibre, save it as XML (*.xml)",
    ".pod": "a ProjectLibre file; in ProjectLibre, save it as MS Project XML (*.xml)",
}
_BY_TEXT = {
    rf"{_XML}project\b(?=[\s\S]*<tasks[ >/])(?![^>]*mrproject)": (
        "a GanttProject file; in GanttProject, export it as CSV or as MS Project XML"
    ),
    rf"ERMHDR\t|{_XML}APIBusinessObjects": (
        "a Primavera file; in Primavera, export the project as MS Project XML"
    ),
    r"MPX[,;]": "an MPX file; open it in ProjectLibre, and save it as MS Project XML",
    r"\s*(?:---\s[\s\S]*?\s---\s+)?(?:%%.*\s+)*+"
    r"(?:gantt[ \t\r]*\n[\s\S]*:|(?:graph|flowchart) +(?:T[DB]|BT|LR|RL)\b(?!\s*\{))": (
        f"a Mermaid diagram; {_TABLE}, or draw it in DOT"
    ),
}
_YAML = re.compile(r"(?:#.*\s+|---\s+)*+[\w.-]+:[ \t\r]*\n +(?:- )?[\w.-]+:\s")
_DBT = re.compile(r'\s*\{\s*"metadata"\s*:')
_OFFICE = b"\xd0\xcf\x11\xe0"


def refuse_known_format(source: Source) -> None:
    if kind := _kind(source):
        raise InputError(f"this format is not read: it is {kind}")


def _kind(source: Source) -> str | None:
    extension = PurePath(source.name).suffix.lower()
    if source.data.startswith(_OFFICE) and b"MSProject" in source.data:
        return _BY_EXTENSION[".mpp"]
    if source.data.startswith((_OFFICE, b"\xac\xed")) or source.is_zip:
        return _BY_EXTENSION.get(extension)
    head = source.text[:20_000]
    for pattern, kind in _BY_TEXT.items():
        if re.match(pattern, head):
            return kind
    if _YAML.match(head) or (
        extension in (".yml", ".yaml") and re.search(r"(?m)^[\w -]+:\s", head)
    ):
        return f'YAML; {_TABLE}, where "after" lists what a job needs'
    if _DBT.match(head) and isinstance(source.json.get("nodes"), dict):
        return (
            "a dbt manifest; make it a list of jobs with: "
            "jq '[.parent_map | to_entries[] | {id: .key, after: .value}]' manifest.json"
        )
    return None
