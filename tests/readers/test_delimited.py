import pytest

from p2asp import Instance, Job

CLEAN = Instance([Job("a", 2), Job("b c", None), Job("d", 3, ["a", "b c"], 1)])
TEXT = 'id,deadline,after,release\na,2,,\nb c,,,\nd,3,"a,b c",1\n'


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace("\n", ",\n"),
        TEXT.replace("\n", "\n\n,,,\n  \n"),
        TEXT.replace(",", ", "),
        "Launch plan, by task\nExported,2027-03-01\n\n" + TEXT,
        "```csv\n" + TEXT + "```\n",
        TEXT.replace("b c,,,", "b c\nid,deadline,after,release"),
        "sep=:\nid:deadline:after:release\na:2\nb c\nd:3:a,b c:1",
        "TASK ID;Due;Depends on;Not before\na;2,0;;\nb c;;-;\nd;3,0;a, b c;1,0\n",
        "Blocked by\tKey\tDue (days)\tRelease\n\ta\t2.0\n\tb c\na|b c\td\t3e0\t１\n",
        "| Task | Due | Prerequisites | Release |\n|---|--:|---|---|\n"
        "| a | 2 | none | |\n| b c | | | |\n| d | 3 | a and b c | 1 |\n",
        "Задача;Срок;Предшественники;Release\na;2\nb c\nd;3;a,b c;1\n",
        "id,deadline,Successors,release\na,2,d,\nb c,,d,\nd,3,,1\n",
        "id,due,Blocked by,Blocked by,release\na,2,,,\nb c,,,,\nd,3,a,b c,1\n",
        "id,deadline,release,after\na,2,,\nb c,,,\nd,3,1,a,b c\n",
    ],
)
def test_the_same_table_saved_in_other_ways(read, text):
    assert read(text) == CLEAN


def test_the_columns_used_are_named(read):
    notes = read("Issue id,Issue key,Summary,Blocks\n7,A-1,Plan,A-2\n8,A-2,Do,\n").notes
    assert (
        notes[0] == 'Columns used: id from "Issue key", before from "Blocks", label from "Summary".'
    )


def test_other_columns_become_attributes(read):
    first, second = read("id,after,name,lag,code,x,x\n007,,Plan,3.0,007,1,2\n1.10,007,,,,,\n").jobs
    assert (first.id, first.label, second.id) == ("007", "Plan", "1.10")
    assert first.attributes == {"name": "Plan", "lag": 3, "code": "007", "x": 1, "x (column 7)": 2}
    assert second.attributes == {}


def test_options_name_the_columns(links, refusal):
    text = "Plan\nWhat,Wait,Release\na,,v1\nb,a,v2\n"
    assert "--column id=NAME" in refusal("What,Wait\na,x\n")
    assert "or none with --column release=" in refusal(text, columns={"id": "what"})
    columns = {"id": "what", "after": "Wait", "release": ""}
    assert links(text, columns=columns) == {"a": [], "b": ["a"]}
    assert 'did you mean "Wait"?' in refusal(text, columns={"id": "What", "after": "Weit"})


def test_no_dependency_column_gets_a_warning(notes):
    assert "Warning: no dependency column was recognised" in notes("id,wait\na,\nb,rain\n")
    assert "--column after=Predecesors" in notes("id,Predecesors\na,\nb,rain\n")
    assert "Warning" not in notes("id,wait\na,\n", columns={"after": ""})


def test_a_finish_column_is_not_a_deadline(read):
    instance = read("id,after,Finish\na,,3\n")
    assert instance.jobs[0].deadline is None
    assert "--column deadline=Finish" in instance.notes[1]


def test_jobs_named_like_columns_are_jobs(links, refusal):
    assert links("id,team\ntask,due\n") == {"task": []}
    assert "--format edges" in refusal("compile,link\nlink,package\npackage,release\n")


def test_a_total_is_skipped_only_when_it_is_one(links, notes):
    text = "id,after,hours\na,,2\nb,a,3\nTotal,{},{}\n"
    assert list(links(text.format("", 5))) == ["a", "b"]
    assert 'line 4: "Total"' in notes(text.format("", 5))
    assert links(text.format("b", 5))["Total"] == ["b"]
    assert '"Total" (line 4) was read as a job' in notes(text.format("", 1))


def test_comments_and_footers_do_not_pass_silently(links, notes):
    text = "id,after\n# first\na,\nb,a\nc,b\nMade on Monday\n"
    assert list(links(text)) == ["a", "b", "c", "Made on Monday"]
    assert 'line 2: "# first"' in notes(text)
    assert '"Made on Monday" (line 6), counted among the jobs' in notes(text)


def test_a_curriculum(links, notes):
    header = "Course ID,Course Name,Prerequisites,Corequisites\n"
    text = (
        f"Curriculum,Maps,,\nCourses,,,\n{header}1,Ink,3,\n2,Paper,1;3,1;3\n"
        f"Additional Courses,,,\n{header}3,Sums,,\n"
        "Course Learning Outcomes,,,\nCourse ID,Learning Outcome ID,Name,Hours\n1,1,Blot,3\n"
    )
    assert links(text) == {"1": ["3"], "2": ["1", "3"], "3": []}
    assert "1 row of learning outcomes; 2 corequisites" in notes(text)


@pytest.mark.parametrize(
    ("column", "marks"), [("Outline Level", "1 2 2 1 2 3"), ("WBS", "1 1.1 1.2 2 2.1 2.1.1")]
)
def test_summary_rows_pass_their_links_and_deadlines_down(read, column, marks):
    rest = ["5,,", "3,,2 days", "9,1,1 day", ",1,", ",,", ",,"]
    rows = [f"{n},{mark},{rest[n - 1]}" for n, mark in enumerate(marks.split(), 1)]
    instance = read("\n".join([f"ID,{column},Deadline,Predecessors,Duration", *rows]))
    jobs = [(job.id, job.deadline, job.after) for job in instance.jobs]
    assert jobs == [("2", 3, ()), ("3", 5, ()), ("6", None, ("2", "3"))]
    assert instance.notes[-1] == (
        "Not used by the model: 3 summary rows; 1 duration other than 1; "
        "1 link between a job and its own group."
    )


def test_summary_rows_without_an_outline_get_a_warning(notes):
    assert "1 summary row counted among" in notes("ID,Name,Summary\n1,All,Yes\n2,Do,No\n")


def test_an_id_among_numbers_hints_at_a_spill(notes):
    assert '"hours" holds the id "b"' in notes("id,after,hours,cost\na,,1,1\nb,,1,1\nc,a,b,1\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id\na\n\nb\na\n", 'line 5: the id "a" is repeated (first at line 2)'),
        ("id,after\na,\nb,a\nb,a\n", 'line 4: the id "b" is repeated'),
        ("id,after\nbuild,\nb,Build\n", 'line 3: job "b" waits for the unknown job "Build"; did'),
        ('id,x,after\na,"1\n2",b\nb,,a\n', "line 2: the dependencies form a cycle: a -> b -> a"),
        ("id,deadline\na,2.5\n", 'line 2, job "a": the deadline must be a whole number'),
        ("id,deadline\n,2\n", 'line 2: the "id" is empty'),
        ("id,deadline\na,#REF!\n", "line 2: a cell holds the spreadsheet error #REF!"),
        ("id,due,due\na,1,2\n", 'columns 2 and 3 are both called "due"'),
        ('id,after\n"a,\nb,a\n', "line 2: a quote is opened and not properly closed"),
        ('id,after\n"a,\n"b",a\nc,\n', "line 2: a quote is opened"),
        ("id,after,deadline\n1,,5\n2,,5\n3,1,2,5\n", 'line 4: the list in "after" seems to spill'),
        ("id,after,deadline\n1,,\n2,,\n3,1,2,\n", 'Put each list in quotes, as in "1,2"'),
        ("id,name,deadline\na,Plan, then do,3\n", "line 2: there are more cells than the header"),
        ("deadline,after\n1,\n", "no id column was recognised"),
    ],
)
def test_bad_input(refusal, text, message):
    assert message in refusal(text)
