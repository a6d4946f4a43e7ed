"""STG, Patterson, PSPLIB and ITMO text."""

import pytest

from p2asp import Instance, Job
from p2asp.readers.formats.itmo import parse_answer

STG = "3\n0 0 0\n1 4 1 0\n2 1 1 0\n3 2 2 1 2\n4 0 1 3\n# made by hand\n"
PATTERSON = "5 1\n\n4\n\n0 0 2 2 3\n4 1 1\n 4\n1 0 1 4\n2 3 1 5\n0 0 0\n"
PSPLIB = """\
****
jobs (incl. supersource/sink ):  5
****
PRECEDENCE RELATIONS:
jobnr. #modes #successors successors
 1 1 2 2 3
 2 1 1 4
 3 2 1 4
 4 1 1 5
 5 1 0
****
REQUESTS/DURATIONS:
jobnr. mode duration R 1
----
 1 1 0 0
 2 1 4 1
 3 1 1 0
   2 2 0
 4 1 2 3
 5 1 0 0
****
RESOURCEAVAILABILITIES:
 R 1
 4
"""
ITMO = "3\n4 -2 1\n0 0 1\n0 0 1\n0 0 0\n"


@pytest.mark.parametrize(
    "text",
    [
        STG,
        "3 2\n1 4 0\n2 1 0\n3 2 2 1 2\n4 0 1 3\n",
        "3\n0 0 0\n1 4 1\n0 0\n2 1 1\n0 0\n3 2 2\n1 7\n2 7\n4 0 1\n3 0\n",
    ],
)
def test_stg(links, notes, text):
    assert links(text) == {"1": [], "2": [], "3": ["1", "2"]}
    assert "Dropped 2 dummy jobs" in notes(text)
    assert "2 durations other than 1" in notes(text)


@pytest.mark.parametrize("text", [PATTERSON, PSPLIB, PSPLIB.replace("\n", "\r")])
def test_projects(links, notes, text):
    assert links(text) == links(text.encode("utf-16")) == {"2": [], "3": [], "4": ["2", "3"]}
    assert "2 durations other than 1; 1 resource; 2 demands for a resource" in notes(text)


def test_an_end_that_takes_time_is_no_dummy(links):
    assert links("2 0\n3 1 2\n0 0\n", "two.rcp") == {"1": []}


def test_itmo(read):
    expected = Instance([Job("1", 4), Job("2", -2), Job("3", 1, ["1", "2"])])
    assert read(ITMO) == read(ITMO.replace("\n", " ")) == expected
    assert read("0\n") == Instance([])


def test_itmo_with_zero_deadlines_is_not_stg(links):
    assert links("3\n0 0 0\n0 1 0\n0 0 0\n0 0 0\n") == {"1": [], "2": ["1"], "3": []}


def test_an_itmo_answer_keeps_its_faults():
    instance = Instance([Job("b"), Job("3")])
    rows = [("3", 0, 1, ()), ("3", 1, 1, ()), ("#3", 1, 2, ())]
    assert parse_answer("-1 2\n2 2\n-1 3\n", instance) == (-1, rows)
    assert parse_answer("-1 2 2 2 -1 3", instance).rows == rows
    assert parse_answer("0 0\n", Instance([])) == (0, [])


@pytest.mark.parametrize("text", ["", "1", "1 -1", "1 2\n1 2\n3", "1 2\n1 x\n3 4", "1 0\n1"])
def test_bad_itmo_answers(text):
    with pytest.raises(ValueError, match=r"answer|line 2: expected a whole number"):
        parse_answer(text, Instance([]))


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (STG.replace("2 2 1 2", "2 2 1"), "a.stg", "line 5: task 3 announces 2 predecessors"),
        (STG.replace("2 2 1 2", "2 2 1 9"), "a.stg", 'line 5: job "3" waits for the unknown job'),
        (STG.replace("2 1 1 0\n", ""), "a.stg", "task 2 is missing"),
        (PATTERSON[:-6], "a.rcp", "part of it is missing"),
        (PATTERSON + "1 1 0\n", "a.rcp", "do not add up"),
        (PATTERSON.replace("1 5", "1 0"), "a.rcp", 'the unknown job "0"'),
        (PSPLIB.replace(" 2 1 1 4\n", ""), "a.sm", "line 7: expected the successors of job 2"),
        (PSPLIB.replace("2 2 3", "2 2"), "a.sm", "line 6: job 1 has the wrong count"),
        (PSPLIB[:150], "a.sm", "not a valid PSPLIB file"),
        (ITMO[:-2], "a.itmo", "12 numbers, not 11"),
        ("2\n1 1\n0 2\n0 0\n", "a.txt", "row 1 of the matrix holds 2"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input(refusal, text, name, message):
    assert message in refusal(text, name)


def test_a_psplib_project_waits_for_its_release_date(read):
    text = (
        "pronr.  #jobs rel.date duedate\n 1 2 5 9\n*\nPRECEDENCE RELATIONS:\nh\n1 1 1 2\n2 1 0\n*\n"
        "REQUESTS/DURATIONS:\nh\n-\n1 1 2 0\n2 1 3 1\n*\nRESOURCEAVAILABILITIES:\nR 1\n4\n"
    )
    assert [job.release for job in read(text, use="all").jobs] == [5, 5]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_job_may_be_called_like_a_heading_of_psplib(read, separator):
    content = "id,deadline\nPRECEDENCE RELATIONS,1\n".replace(",", separator)
    assert [job.id for job in read(content).jobs] == ["PRECEDENCE RELATIONS"]
