import pytest


def table(names, cell):
    rows = [f'"{name}",' for name in names]
    return "\n".join(["id,after", *rows, 'last,"{}"'.format(cell.replace('"', '""'))])


@pytest.mark.parametrize(
    "cell",
    [
        *("1,2", "1; 2", "1|2", "1 2", "1\n2", "1 and 2", "1 & 2", "1,2,", "1.0, 2.0", "#1, #2"),
        *("[1, 2]", "['1', '2']", '["1","2"]', "(1 2)", "{1;2}", "1, and 2", "1FS,2fs"),
    ],
)
def test_spellings_of_a_list(links, cell):
    assert links(table("123", cell))["last"] == ["1", "2"]


@pytest.mark.parametrize("cell", ["-", "—", "None", "n/a", "[]", "[ ]", "0"])
def test_spellings_of_no_dependency(links, cell):
    assert links(table("12", cell))["last"] == []


@pytest.mark.parametrize(
    ("names", "cell", "expected"),
    [
        (["none", "0"], "none;0", ["0", "none"]),
        (["a", "b", "a b"], "a b", ["a b"]),
        (["Plan, do", "Plan", "x"], "Plan, do, x", ["Plan, do", "x"]),
        (["it's", "a,b"], """["it's", 'a,b']""", ["a,b", "it's"]),
        (["R and D", "x"], "R and D, x", ["R and D", "x"]),
        (["café b"], "cafe\u0301\u00a0b", ["café b"]),
        (["3"], "3,0", ["3"]),
        (["3", "0", "x,y"], "3,0", ["0", "3"]),
        (["1.0", "2.0"], "[1, 2]", ["1.0", "2.0"]),
        (["CS 101", "CS 102"], "CS 101 CS 102", ["CS 101", "CS 102"]),
        (["a b", "c d"], '"a b" "c d"', ["a b", "c d"]),
        (["1SS", "1"], "1SS", ["1SS"]),
    ],
)
def test_the_ids_decide_where_a_list_splits(links, names, cell, expected):
    assert links(table(names, cell))["last"] == expected


@pytest.mark.parametrize("cell", ["boss", "bo-2a", "bo or x", "bo/x", "bo 0", "TBD", "9FS+1d"])
def test_what_only_resembles_a_link_is_refused(refusal, cell):
    assert f'the unknown job "{cell}"' in refusal(table(["bo", "x"], cell))


def test_only_finish_to_start_links_are_used(links, notes):
    text = table("123456", "1FS+2h,2SS,3FF-1 day,4+1d,5FS+0d;6FS+1,5d")
    assert links(text)["last"] == ["1", "4", "5", "6"]
    assert "3 lags; 1 start-to-start link; 1 finish-to-finish link" in notes(text)


def test_links_may_use_names_that_are_unique(links, notes, refusal):
    text = "ID,Name,Depends on\n1,Plan,\n2,Do,Plan\n3,{},Do\n"
    assert links(text.format("Check")) == {"1": [], "2": ["1"], "3": ["2"]}
    assert "Matched 2 links by a job's name" in notes(text.format("Check"))
    assert '"Plan" could mean any of the jobs "1", "3"' in refusal(text.format("Plan"))


def test_unknown_jobs_are_left_out_only_on_request(links, notes, refusal):
    text = table("a", "a, elsewhere")
    assert "--ignore-unknown" in refusal(text)
    assert links(text, ignore_unknown=True)["last"] == ["a"]
    assert "1 link to a job that is not in the file" in notes(text, ignore_unknown=True)


def test_spaces_that_split_in_two_ways(refusal):
    assert "separate with commas" in refusal(table(["a", "b", "c", "a b"], "a b c"))


def test_row_numbers_that_do_not_fit(refusal):
    assert "If the links are row numbers" in refusal("Task Name,Predecessors,x\nPlan,\nDo,7\n")
