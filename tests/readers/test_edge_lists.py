import pytest

EXPECTED = {"a": [], "b": ["a"], "c": ["a", "b"]}


@pytest.mark.parametrize(
    "text",
    [
        "Source,Target\na,b\na,c\nb,c\na,b\n",
        "to;from\nb;a\nc;a\nc;b\n",
        "before,after\na,b\na,c\nb,c\n",
        "Predecessor ID,Successor ID\n,a\na,b\na,c\nb,c\n",
        "Source,Target,Type,Id\na,b,Directed,0\na,c,Directed,1\nb,c,Directed,2\n",
        "task,depends_on\nb,a\nc,a\nc,b\n",
        "task,depends_on\na,none\nb,a\nc,a\nc,b\n",
        "task,blocks\na,b\na,c\nb,c\n",
    ],
)
def test_tables_of_edges(links, notes, text):
    assert links(text) == EXPECTED
    assert "Read as an edge list" in notes(text)


@pytest.mark.parametrize(
    "text",
    [
        "a b\n# why\na  c\nb c",
        "a b {}\na c {'w': 2}\nb c {}\n",
        "from,to\na,b\na,c\nb,c",
        "a -> b\na -> c\nb -> c\nc\n",
    ],
)
def test_pairs_without_a_header(links, text):
    assert links(text, format="edges") == links(text, "graph.edgelist") == EXPECTED


def test_a_third_value_is_refused(refusal):
    assert "line 2: expected one or two jobs" in refusal("a b\na b c\n", format="edges")
    assert "line 2: there are more cells" in refusal("from,to\na,b,c\n")


def test_jobs_named_like_empty_values_survive(links):
    assert links("from,to\nnan,null\n") == {"nan": [], "null": ["nan"]}


def test_edges_marked_as_dependencies_hint_at_reverse(links, notes):
    text = "Source,Target,Kind\napp,lib,depends_on\n"
    assert "use --reverse" in notes(text)
    assert '"Kind" (1)' in notes(text)
    assert links(text, reverse=True) == {"app": ["lib"], "lib": []}
    assert "Warning" not in notes(text, reverse=True)


def test_rows_that_could_be_jobs_or_edges(links, refusal):
    text = "Activity,From,To\ndig,1,2\n"
    assert "--column id=Activity; for edges, --column source=From --column target=To" in refusal(
        text
    )
    assert links(text, columns={"source": "From", "target": "To"}) == {"1": [], "2": ["1"]}
    assert links(text, columns={"id": "Activity"}) == {"dig": []}


def test_a_list_in_an_edge_cell_gets_a_warning(notes):
    assert '"a,b" was read as one job' in notes('from,to\n"a,b",c\n')


def test_only_finish_to_start_edges_are_used(links, notes):
    text = "Predecessor,Successor,Type\na,b,SS\nb,c,FS\n"
    assert links(text) == {"a": [], "b": [], "c": ["b"]}
    assert "1 start-to-start link" in notes(text)
