"""Names the kinds of plan that are not read, and says how to export one that is."""

import re

from p2asp.messages.errors import InputError
from p2asp.readers.text.source import Source

XML_START = r"\s*(?:<[?!][^>]*>\s*)*+<"
_TABLE = 'write its jobs as CSV with the columns "id" and "after"'
_AS_XLSX = "open it in a spreadsheet program, and save it as .xlsx"
_SHOP = (
    'a job shop; write each step as a row of a CSV file with the columns "id", "duration", "after" '
    'and "resource". A step that may choose its machine cannot be given'
)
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
    r"\s*\d+(?:[ \t]+\d+){1,4}[ \t\r]*\n\s*0(?:[ \t]+\d+){3,}+[ \t]+\[-?\d+\]": (
        "an RCPSP/max project, whose longest allowed lags p2asp cannot plan with"
    ),
    r"(?i)\s*(?:nb|number) of jobs, *(?:nb|number) of machines": _SHOP,
    rf"{XML_START}office:document\b": f"a flat OpenDocument file; {_AS_XLSX}",
    rf"{XML_START}(?:\w+:)?Workbook\b": f"a workbook in XML; {_AS_XLSX}",
    rf"(?i){XML_START}(?:html|table)\b[^>]*>\s*<": f"a web page; if it holds a table, {_AS_XLSX}",
}
_YAML = re.compile(r"(?:#.*\s+|---\s+)*+[\w.-]+:[ \t\r]*\n +(?:- )?[\w.-]+:\s")
_DBT = re.compile(r'\s*\{\s*"metadata"\s*:')
# The numbers of jobs and machines, perhaps with a step's mean choice of machines, and the rest.
_SHOP_TEXT = re.compile(
    r"^[ \t]*(\d{1,6})[ \t]+(\d{1,6})(?:[ \t]+[\d.]+)?[ \t\r]*\n([\d\s]*)", re.ASCII | re.MULTILINE
)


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
    return _SHOP if _is_shop(source.text) else None


def _is_shop(text: str) -> bool:
    """Whether the first lines of numbers announce jobs and machines, and list each job's steps."""
    found = _SHOP_TEXT.search(text, 0, 20_000)
    if not found or re.search(r"(?m)^[\d \t]*\d[ \t\r]*$", text[: found.start()]):
        return False
    found = _SHOP_TEXT.match(text, found.start()) or found
    jobs, machines = int(found[1]), int(found[2])
    lines = (line.split() for line in found[3].splitlines())
    rows = [[int(word[:18]) for word in words] for words in lines if words]
    if machines < 2 or not rows:
        return False
    if len(rows) == 2 * jobs and {len(row) for row in rows} == {machines}:  # Times, then machines.
        return machines > 2 and all(_is_each_machine(row) for row in rows[jobs:])
    if len(rows) != jobs:
        return False
    are_pairs = all(len(row) % 2 == 0 and max(row[::2]) <= machines for row in rows)
    return (are_pairs and max(map(len, rows)) > 2) or all(map(_is_flexible_job, rows))


def _is_each_machine(row: list[int]) -> bool:
    return sorted(row) == list(range(min(row), min(row) + len(row)))


def _is_flexible_job(row: list[int]) -> bool:
    """The number of steps, then for each the number of its machines, and each one with a time."""
    steps, at = 0, 1
    while at < len(row) and row[at]:
        steps, at = steps + 1, at + 1 + 2 * row[at]
    return at == len(row) and steps == row[0] > 0
