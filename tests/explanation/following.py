"""Makes plans whose values derive from one another, and follows advice on them as a user would.

It knows only the printed sentences. ``python -m explanation.following N`` in tests/ tries N plans.
"""

import csv
import json
import random
import re
import shlex
import shutil
import sys
import tempfile
from collections import Counter
from datetime import date, timedelta
from pathlib import Path
from xml.etree import ElementTree

import openpyxl

import p2asp

START = date(2027, 3, 1)
VALUE = r'"[^"]*"|[\w.:-]+(?: hours| \d\d:\d\d)?'
STEP = re.compile(
    r"(?i:set|change|clear|remove) "
    r'(?:"(?P<column>[^"]+)" on line (?P<line>\d+)|cell (?P<cell>\w+) of sheet "(?P<sheet>\w+)"'
    r'|the (?P<tag>\w+) of task (?P<task>\d+)|"(?P<key>[^"]+)" of job "(?P<job>\w+)")'
    rf'(?: in "(?P<file>[^"]+)")?(?: from (?P<old>{VALUE}))?(?: to (?P<new>{VALUE}))?'
)
SWAP = re.compile(r'eplace "([^"]+)" with "([^"]+)" in "([^"]+)" on lines? (\d+(?:, \d+)*)')
SWAP_IN_SHEET = re.compile(r'eplace "([^"]+)" with "([^"]+)" in cells? ([\w, ]+) of sheet "(\w+)"')
NEW_ROW = re.compile(r'dd a row with "Name" "([^"]+)"(?: and "Role" "([^"]+)")? in "([^"]+)"')


def workday(count):
    return START + timedelta(count // 5 * 7 + count % 5)


def generate(seed, folder):
    """Writes a plan and its side tables, and gives its path and its options."""
    rng = random.Random(seed)
    options = {"use": "all", "start": START}
    kind = ("csv", "xlsx", "csv", "xml", "csv", "json")[seed % 6]
    if kind == "xml":
        return _project(rng, folder / "plan.xml"), {}
    is_outlined = kind != "json" and rng.random() < 0.5
    rows = _rows(rng, is_outlined, kind)
    if rng.random() < 0.3:
        chosen = rng.sample(rows, 2)
        due = [{"ID": row["ID"], "Deadline": workday(rng.randint(2, 9))} for row in chosen]
        options["deadlines"] = _save(due, folder / f"due.{rng.choice(['csv', 'xlsx'])}")
    if any(row.get("Owner") == "Ann" for row in rows):
        away = f"{workday(2)}..{workday(rng.randint(2, 4))}"
        if (chance := rng.random()) < 0.3:
            team = [{"Resource": "Ann", "Capacity": 1, "Off": away}]
            options["resources"] = _save(team, folder / "team.csv")
        elif chance < 0.5:
            options["off"] = {"Ann": away}
    return _save(rows, folder / f"plan.{kind}"), options


def _rows(rng, is_outlined, kind):
    style = rng.choice(["{}", "{}", "{}d", "hours", "weeks", "mixed", "halves", "dates"])
    progress = rng.choice([None, None, "% Complete", "Remaining Duration"])
    limit = rng.choice([None, None, None, "Must start on", "Hard", "Constraint Type"])
    written = rng.choice([str, str, lambda day: f"{day:%d/%m/%Y}"])
    rows, jobs = [], []
    for number in range(1, rng.randint(5, 8)):
        row = {"ID": f"t{number}", "Name": f"Task {number}"}
        rows.append(row)
        if is_outlined:
            row["Outline Level"] = min(number, rng.choice([2, 3, 3]) if number == 3 else 2)
        if rng.random() < 0.6 or number == 1:
            row["Due"] = written(workday(rng.randint(2, 12)))
        if is_outlined and number == 1:
            continue
        days = rng.randint(1, 8)
        if style == "dates":
            row["Start"], row["Finish"] = workday(number), workday(number + days - 1)
        else:
            row["Duration"] = {
                "hours": f"{days * 6}h",
                "weeks": rng.choice([f"{days} days", "2 weeks"]),
                "mixed": f"{days}d 4h",
                "halves": days / 2,
            }.get(style, style.format(days))
        if jobs and rng.random() < 0.7 and row.get("Outline Level") != 3:
            link = rng.choice(["", "", " FS-50%", " FS+25%", " SS+50%", " FF+1d"])
            row["Predecessors"] = rng.choice(jobs) + link
        row["Owner"] = rng.choice(["Ann", "Ann", "Bob", "Cy"])
        if progress and rng.random() < 0.4:
            row[progress] = rng.choice(["30%", "50%"]) if progress[0] == "%" else "2d"
        elif limit == "Hard" and "Due" in row:
            row[limit] = "yes"
        elif limit == "Must start on" and rng.random() < 0.4:
            row[limit] = workday(rng.randint(0, 6))
        elif limit == "Constraint Type" and "Due" not in row:
            row[limit] = rng.choice(["Must Start On", "Finish No Later Than"])
            row["Constraint Date"] = workday(rng.randint(2, 9))
        jobs.append(row["ID"])
    rows[-1]["Due"] = written(workday(14))  # The 19th shows the order of day and month.
    return rows


def _save(rows, path):
    names = list(dict.fromkeys(name for row in rows for name in row))
    grid = [names, *([row.get(name) for name in names] for row in rows)]
    if path.suffix == ".json":
        path.write_text(json.dumps(rows, default=str))
    elif path.suffix == ".csv":
        _write_csv(path, grid)
    else:
        book = openpyxl.Workbook()
        for cells in [[], *grid]:
            book.active.append(cells)
        book.save(path)
    return path


def _write_csv(path, grid):
    with path.open("w", newline="") as stream:
        csv.writer(stream).writerows(grid)


def _project(rng, path):
    tasks = []
    for number in range(1, rng.randint(4, 7)):
        hours = 4 * rng.randint(2, 12)
        fields = {"UID": 10 + number, "ID": number, "Name": f"Task {number}"}
        fields |= {"OutlineLevel": min(number, 2), "Duration": f"PT{hours}H0M0S"}
        if rng.random() < 0.5:
            fields["Deadline"] = f"{workday(rng.randint(2, 9))}T{rng.choice([12, 17])}:00:00"
        if number > 1 and (chance := rng.random()) < 0.2:
            fields |= {"PercentComplete": 25, "RemainingDuration": f"PT{hours * 3 // 4}H0M0S"}
        elif number > 1 and chance < 0.35:
            fields["ConstraintType"] = rng.choice([2, 3, 7])
            fields["ConstraintDate"] = f"{workday(rng.randint(3, 9))}T17:00:00"
        if number > 2:
            fields["PredecessorLink"] = (
                f"<PredecessorUID>{10 + rng.randint(2, number - 1)}</PredecessorUID><Type>1</Type>"
                f"<LinkLag>{rng.choice([0, -50, 25])}</LinkLag><LagFormat>19</LagFormat>"
            )
        tasks.append("".join(f"<{tag}>{value}</{tag}>" for tag, value in fields.items()))
    body = "".join(f"<Task>{task}</Task>" for task in tasks)
    path.write_text(
        f"<Project><StartDate>{START}T08:00:00</StartDate><Tasks>{body}</Tasks></Project>"
    )
    return path


def pieces_of_advice(text):
    section = text.partition("What would help\n")[2].split("\n\n")[0]
    return re.findall(r"^  - (.*(?:\n    - .*)*)", section, re.MULTILINE)


def follow(piece, path, options):
    """Edits the files, and gives the options to solve with."""
    options, machines = dict(options), None
    for step in STEP.finditer(piece):
        new = step["new"] and step["new"].strip('"').removesuffix(".")
        _edit(Path(step["file"] or path), step, new)
    if "ive --pause" in piece:
        options["pause"] = True
    for old, new, column, lines in SWAP.findall(piece):
        grid = list(csv.reader(path.read_text().splitlines()))
        for row in (grid[int(line) - 1] for line in lines.split(", ")):
            row[grid[0].index(column)] = row[grid[0].index(column)].replace(old, new)
        _write_csv(path, grid)
    for old, new, cells, sheet in SWAP_IN_SHEET.findall(piece):
        book = openpyxl.load_workbook(path)
        for cell in map(book[sheet].__getitem__, cells.split(", ")):
            cell.value = cell.value.replace(old, new)
        book.save(path)
    for name, role, file in NEW_ROW.findall(piece):
        with Path(file).open("a") as stream:
            stream.write(f"{name},{role}\n")
    for name, argument in re.findall(r"[Gg]ive (-[\w-]+) ([^ ;\n]+?)(?:;|\.$|\.\n)", piece):
        (value,) = shlex.split(argument)
        if name == "-m":
            machines = int(value)
        elif name == "--capacity":
            options["capacity"] = ";".join(filter(None, [options.get("capacity"), value]))
        else:
            options[name[2:].replace("-", "_")] = value
    for name in re.findall(r'[Tt]ake "(\w+)" out of --off', piece):
        options["off"] = {key: days for key, days in options["off"].items() if key != name}
    return options, machines


def _edit(path, step, new):
    old = step["old"] and step["old"].strip('"')
    if step["line"]:
        grid = list(csv.reader(path.read_text().splitlines()))
        row, position = grid[int(step["line"]) - 1], grid[0].index(step["column"])
        assert old in (None, row[position])
        row[position] = new
        _write_csv(path, grid)
    elif step["cell"]:
        book = openpyxl.load_workbook(path)
        book[step["sheet"]][step["cell"]] = new
        book.save(path)
    elif step["key"]:
        jobs = json.loads(path.read_text())
        job = next(job for job in jobs if job["ID"] == step["job"])
        del job[step["key"]]
        job |= {} if new is None else {step["key"]: new}
        path.write_text(json.dumps(jobs))
    else:
        tree = ElementTree.parse(path)
        new = re.sub(r"(.*) (\d\d:\d\d)", r"\1T\2:00", re.sub("(.*) hours", r"PT\1H0M0S", new))
        field = tree.find(f"Tasks/Task[ID='{step['task']}']/{step['tag']}")
        field.text = "0" if new == "As Soon As Possible" else new
        tree.write(path)


def is_kept(piece, before, after):
    """Whether what the sentence promises is so. Each plan is an instance and its result."""
    was, now = (r.lmax is not None and r.lmax * i.slot_length for i, r in (before, after))
    if after[1].status != "optimal":
        return False
    cuts = re.findall(r'horten [a-z ]*"([^"]+)" from ([\d.]+) [a-z ]+ to ([\d.]+)', piece)
    for name, *lengths in cuts:
        for (plan, _), said in zip((before, after), lengths, strict=True):
            job = next(job for job in plan.jobs if job.name == name)
            if abs(job.duration * plan.slot_length - float(said)) > 1e-3:
                return False
    if "every deadline is then met" in piece:
        return now <= 0
    if delay := re.search(r"worst delay (?:falls to|of) ([\d.]+)", piece):
        return abs(now - float(delay[1])) < 1e-3
    if gain := re.search(r"([\d.]+) [a-z ]+ sooner", piece):
        return abs(was - now - float(gain[1])) < 1e-3
    return "there is then a schedule" in piece and (now <= 0 or after[1].objective == "makespan")


def check(seed, folder):
    """Follows each piece of advice on a fresh copy. Gives the pieces, each with its verdict."""
    own, spare = folder / f"plan{seed}", folder / f"spare{seed}"
    own.mkdir()
    path, options = generate(seed, own)
    shutil.copytree(own, spare)
    instance = p2asp.load(path, **options)
    before, verdicts = (instance, p2asp.solve(instance)), []
    for piece in pieces_of_advice(p2asp.explain(instance, full=True)):
        changed, machines = follow(piece, path, options)
        edited = p2asp.load(path, **changed)
        verdicts.append((piece, is_kept(piece, before, (edited, p2asp.solve(edited, machines)))))
        shutil.copytree(spare, own, dirs_exist_ok=True)
    return verdicts


if __name__ == "__main__":
    counts = Counter()
    with tempfile.TemporaryDirectory() as name:
        for seed in range(int(sys.argv[1])):
            for piece, is_true in check(seed, Path(name)):
                counts[piece.split()[0], is_true] += 1
                if not is_true:
                    print(seed, piece)
    print(sorted(counts.items()))
