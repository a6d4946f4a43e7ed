from dataclasses import replace

import pytest

from p2asp.drivers import batch
from p2asp.drivers.batch import Settings, Task, files_in, outcome_of, row_of, rows_for
from p2asp.drivers.batch_file import BatchFile
from p2asp.parallel.executor import Lost, Serial
from p2asp.rules.loading import RuleSet

TASK = Task("a.csv", b"id,deadline\na,1\n", Settings(time_limit=5))


def changed(**settings):
    return TASK._replace(settings=replace(TASK.settings, **settings))


def test_the_key_follows_all_that_could_change_a_row():
    tasks = [
        TASK,
        TASK._replace(name="b.csv"),
        TASK._replace(data=b"id,deadline\na,2\n"),
        changed(audit=True),
        changed(machines=3),
        changed(rules=RuleSet(("lag",))),
        changed(rules=RuleSet(("lag",), constants={"lag": 1})),
        changed(reading={"deadlines": b"id,deadline\na,3\n"}),
    ]
    assert len({task.key("optimal") for task in tasks}) == len(tasks)
    assert changed(time_limit=9).key("optimal") == TASK.key("optimal")
    assert changed(time_limit=9).key("feasible") != TASK.key("feasible")


def test_a_folder_stands_for_its_visible_files(tmp_path):
    for name in ("b.csv", "sub/a.csv", ".hidden", ".git/config"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    wanted = [str(tmp_path / "b.csv"), str(tmp_path / "sub/a.csv")]
    assert files_in([str(tmp_path), wanted[0], "absent"]) == [*wanted, "absent"]


def test_any_exception_becomes_a_row(monkeypatch):
    monkeypatch.setattr(batch, "solve_with", lambda *_: 1 / 0)
    assert row_of(TASK)["error"].startswith("a.csv: ZeroDivisionError")


def test_a_lost_task_becomes_a_row(monkeypatch):
    monkeypatch.setattr(batch, "row_of", lambda task: Lost("it died"))
    ((_, row),) = rows_for([__file__], Settings(), Serial(), {})
    assert (outcome_of(row), row["key"], row["error"]) == ("error", None, f"{__file__}: it died")


@pytest.mark.parametrize("is_csv", [True, False])
def test_a_file_cut_off_at_any_byte_keeps_its_whole_rows(tmp_path, is_csv):
    path, rows = tmp_path / "out", [row_of(TASK._replace(name=n)) for n in ('=ё,"x"', "007")]
    written = BatchFile(path, TASK.settings.columns, is_csv)
    written.add(rows[0])
    first = len(path.read_bytes())
    written.add(rows[1])
    whole = path.read_bytes()
    for size in range(first, len(whole) + 1):
        path.write_bytes(whole[:size])
        again = BatchFile(path, TASK.settings.columns, is_csv)
        again.read()
        assert list(again.rows.values()) == rows[: 2 if size >= len(whole) - 1 else 1]
