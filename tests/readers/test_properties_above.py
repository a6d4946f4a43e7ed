import pytest

from p2asp.readers import load_bytes

PROPERTIES = [
    "Name,Apollo\nOwner,Ann\n",
    "Title,Apollo\nDeadline,12\n\n",
    "ID,17\nName,Apollo\n",
    "Name:,Apollo\nDate:,today\n",
    "Name,Apollo,,Due,5\n",
    "Job,Kitchen\nRequires,permit\n,\n",
]


@pytest.mark.parametrize("properties", PROPERTIES)
@pytest.mark.parametrize(
    "table",
    ["id,after\na,\nb,a\n", "Task,Duration\na,2\nb,3\n", "id,name\na,Dig\nb,Pour\n", "id\na\nb\n"],
)
def test_names_and_values_above_the_header_are_no_jobs(properties, table):
    instance = load_bytes((properties + table).encode(), "plan.csv")
    assert [job.id for job in instance.jobs] == ["a", "b"]
    assert instance.jobs == load_bytes(table.encode(), "plan.csv").jobs


def test_jobs_with_the_names_of_columns_stay_jobs():
    instance = load_bytes(b"Task,Colour\nDig,red\nSummary,\nStart,blue\nPour,red\n", "plan.csv")
    assert [job.id for job in instance.jobs] == ["Dig", "Summary", "Start", "Pour"]
