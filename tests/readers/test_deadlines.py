import pytest

JOBS = "id,label,after,deadline\n1,Plan,,9\n2,Do,1,\n3,Do,1,\n"


def test_rows_name_a_job_by_id_or_label(read):
    instance = read(JOBS, deadlines="Task;Due;Release\nPlan;1;\n2;4;2\n".encode("utf-16"))
    assert [(job.deadline, job.release) for job in instance.jobs] == [(1, 0), (4, 2), (None, 0)]
    assert "Deadlines table: it gave 2 deadlines." in instance.notes
    assert "Warning: deadlines table: it replaced 1 time that the file had given." in instance.notes


def test_a_workbook_of_dates(read, workbook):
    table = workbook(Dates=[["id", "deadline"], [2, "2027-03-08"]])
    assert read(JOBS, deadlines=table, start="2027-03-01", slot="workday").jobs[1].deadline == 6


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (b"id,deadline\n7,1\n", 'the deadlines table: line 2: it names the unknown job "7"'),
        (b"id,deadline\nDo,1\n", '"Do" could mean any of the jobs "2", "3"'),
        (b"id,deadline\n1,1\nPlan,2\n", 'line 3: the id "1" is repeated'),
        (b"id,deadline\n1,2,5\n", "more cells than the header"),
        (b"id,when\n1,1\n", 'needs the columns "id" and "deadline"'),
    ],
)
def test_bad_tables(refusal, table, message):
    assert message in refusal(JOBS, deadlines=table)
