"""Names the kinds of plan that are not read, and says how to export one that is."""

import re

from p2asp.messages.errors import InputError
from p2asp.readers.text.source import Source

XML_START = r"\s*(?:<[?!][^>]*>\s*)*+<"
_TABLE = 'write its jobs as CSV with the columns "id" and "after"'
_AS_XLSX = "open it in a spreadsheet program, and save it as .xlsx"
_ANY_LINES = r"(?:[\s\S]*\n)?[ \t]*"
_BY_TEXT = {
    r"\s*(?:---\s[\s\S]*?\s---\s+)?(?:%%.*\s+)*+"
    r"(?:gantt[ \t\r]*\n[\s\S]*:|(?:graph|flowchart) +(?:T[DB]|BT|LR|RL)\b(?!\s*\{))": (
        f"a Mermaid diagram; {_TABLE}, or draw it in DOT"
    ),
    r"\s*(?:'.*\s+)*+@start(?:gantt|uml|wbs|mindmap)\b": f"a PlantUML diagram; {_TABLE}",
    _ANY_LINES + r"""project\s+(?:\w+\s+)?["'].*["']\s+\d{4}-\d\d?-\d\d?\S*\s+[-+]""": (
        "a TaskJuggler project; have TaskJuggler export it in the format mspxml"
    ),
    r"(?:\s|#.*)*+\d+(?:[ \t]+\d+){1,4}\s+0(?:[ \t]+\d+){3,}+[ \t]+\[[-\d \t]+\]": (
        "an RCPSP/max project, whose longest allowed lags p2asp cannot plan with"
    ),
    # His job shops have the same numbers under the title "Times".
    r"(?i)\s*number of jobs,.*\n[\d\s]+processing times": (
        "one of Taillard's open shops or flow shops, and p2asp reads only job shops"
    ),
    rf"{XML_START}office:document\b": f"a flat OpenDocument file; {_AS_XLSX}",
    rf"{XML_START}(?:\w+:)?Workbook\b": f"a workbook in XML; {_AS_XLSX}",
    rf"(?i){XML_START}(?:html|table)\b[^>]*>\s*<": f"a web page; if it holds a table, {_AS_XLSX}",
}
_YAML = re.compile(r"(?:#.*\s+|---\s+)*+[\w.-]+:[ \t\r]*\n +(?:- )?[\w.-]+:\s")
_DBT = re.compile(r'\s*\{\s*"metadata"\s*:')


def refuse_known_format(source: Source) -> None:
    if kind := _kind(source):
        raise InputError(f"this format is not read: it is {kind}")


def _kind(source: Source) -> str | None:
    head = source.text[:20_000]
    for pattern, kind in _BY_TEXT.items():
        if re.match(pattern, head):
            return kind
    if _YAML.match(head) or (
        source.name.lower().endswith((".yml", ".yaml")) and re.search(r"(?m)^[\w -]+:\s", head)
    ):
        return f'YAML; {_TABLE}, where "after" lists what a job needs'
    if _DBT.match(head) and isinstance(source.json.get("nodes"), dict):
        return (
            "a dbt manifest; make it a list of jobs with: "
            "jq '[.parent_map | to_entries[] | {id: .key, after: .value}]' manifest.json"
        )
    return None
