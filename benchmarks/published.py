"""The published sets. The baseline reads their files here, without p2asp's readers."""

import csv
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import psplib
from case import Case
from reference import cpsat, tool
from unit_cases import Document

_COLUMNS = ("set", "file", "low", "high")


def published_cases(folder: Path, name: str) -> list[Case]:
    """The cases of one set, in the order of ``optima.tsv``."""
    return _indexed(folder, name, (*_COLUMNS, "machines"), _case)


def shop_cases(folder: Path, name: str, tools: Path) -> list[Case]:
    """Shops have a folder and an index of their own. The reference tools are the other side."""

    def shop(folder: Path, row: dict[str, str]) -> Case:
        case = _case(folder, row)
        document = partial(tool(tools, "teams").from_shop, case.file)
        return replace(case, document=document, rival=partial(cpsat, tools))

    return _indexed(folder / "shop", name, _COLUMNS, shop) if (folder / "shop").is_dir() else []


def _indexed(
    folder: Path, name: str, columns: Sequence[str], case: Callable[[Path, dict[str, str]], Case]
) -> list[Case]:
    index = folder / "optima.tsv"
    if not index.is_file():
        raise SystemExit(f"{index}: there is no such file")
    rows = csv.DictReader(index.read_text(encoding="utf-8").splitlines(), delimiter="\t")
    if missing := [column for column in columns if column not in (rows.fieldnames or ())]:
        raise SystemExit(f"{index}: the header lacks {', '.join(missing)}")
    cases = []
    for row in rows:
        if row["set"] == name:
            try:
                cases.append(case(folder, row))
            except (TypeError, ValueError) as error:
                raise SystemExit(f"{index}, line {rows.line_num}: {error}") from None
    return cases


def _case(folder: Path, row: dict[str, str]) -> Case:
    path, machines = folder / row["file"], int(row["machines"]) if row.get("machines") else None
    if not path.is_file():
        raise ValueError(f"there is no file {path}")
    name = row["file"].removeprefix(row["set"] + "/").removesuffix(path.suffix)
    return Case(
        f"{name}-m{machines}" if machines else name,
        partial(_task_graph if path.suffix == ".stg" else _project, path, machines),
        file=path,
        machines=machines,
        known=(int(row["low"]), int(row["high"])),
    )


def _task_graph(path: Path, machines: int | None) -> Document:
    """The first and the last task are dummies, here as in a project."""
    numbers = path.read_text().partition("#")[0].strip()
    jobs = []
    for line in numbers.splitlines()[2:-1]:
        task, duration, _, *earlier = line.split()
        after = [other for other in earlier if other != "0"]
        jobs.append({"id": task, "duration": int(duration), "after": after})
    return {"machines": machines, "jobs": jobs}


def _project(path: Path, machines: int | None) -> Document:
    project = psplib.parse(path, "psplib" if path.suffix == ".sm" else "patterson")
    resources = {f"R{k}": {"capacity": r.capacity} for k, r in enumerate(project.resources, 1)}
    jobs: dict[int, Document] = {}
    for index, activity in enumerate(project.activities[1:-1], 1):
        mode = activity.modes[0]
        uses = dict(zip(resources, mode.demands, strict=True))
        jobs[index] = {"id": str(index + 1), "duration": mode.duration, "uses": uses, "after": []}
    for index, job in jobs.items():
        for later in jobs.keys() & project.activities[index].successors:
            jobs[later]["after"].append(job["id"])
    return {"machines": machines, "resources": resources, "jobs": list(jobs.values())}
