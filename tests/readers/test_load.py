import gc
import io
import subprocess
import sys

import pytest

import p2asp
from p2asp import InputError
from p2asp.readers import detection, limits
from p2asp.readers.text.source import read_text


def problem(instance):
    return {job.id: (job.deadline, sorted(job.after), job.label) for job in instance.jobs}


def test_the_examples_state_one_problem(root):
    folder = root / "examples" / "formats"
    table = p2asp.load(folder / "plan.csv")
    graph = p2asp.load(str(folder / "plan.dot"), deadlines=folder / "plan-deadlines.csv")
    dated = p2asp.load(folder / "plan-dates.csv", start="2027-03-25", slot="workday")
    assert problem(table) == problem(graph) == problem(dated)
    assert problem(table)["trial"] == (4, ["api", "screens"], "Run the field trial")
    assert [job.release for job in dated.jobs] == [0, 0, 0, 2, 0, 0]


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("id\nж\n".encode("utf-16"))))
    assert p2asp.load("-").jobs[0].id == "ж"
    with pytest.raises(InputError, match="standard input: the file is empty"):
        p2asp.load("-")
    with pytest.raises(InputError, match="not both"):
        p2asp.load("-", deadlines="-")


@pytest.mark.parametrize("name", ["missing.csv", ".", "a\0b"])
def test_an_unreadable_path(tmp_path, name):
    with pytest.raises(InputError, match="cannot read"):
        p2asp.load(tmp_path / name)


def test_read_text_decodes_marks_and_never_guesses(tmp_path):
    path = tmp_path / "rules.lp"
    path.write_bytes("é.".encode("utf-16"))
    assert read_text(path) == "é."
    path.write_bytes(b"a.\n\xe9.")
    with pytest.raises(InputError, match=r"rules\.lp: line 2: the byte 0xe9 is not valid UTF-8"):
        read_text(path)


def test_json_and_csv_import_no_heavy_package(root, tmp_path):
    (tmp_path / "jobs.json").write_text('{"jobs": [{"id": "a"}]}')
    script = (
        "import sys, p2asp; [p2asp.load(path) for path in sys.argv[1:]];"
        "print(*{'openpyxl', 'numpy', 'psplib', 'pygraphviz', 'clingo', 'jinja2', 'p2asp'}"
        " & set(sys.modules))"
    )
    paths = [tmp_path / "jobs.json", root / "examples/formats/plan.csv"]
    assert subprocess.check_output([sys.executable, "-c", script, *paths]).split() == [b"p2asp"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"format": "yaml"}, '--format is one of "project", "xlsx"'),
        ({"encoding": "hex"}, "not a known text encoding"),
        ({"start": "01/02/2027"}, "--start must be a date such as"),
        ({"slot": "week"}, "--slot needs --start"),
        ({"columns": {"colour": "id"}}, "the role in --column must be one of"),
    ],
)
def test_bad_options(refusal, options, message):
    assert message in refusal("id\na\n", **options)


def test_content_outranks_the_extension_and_the_option_outranks_both(links, refusal):
    assert links('{"jobs": [{"id": "a"}]}', "jobs.csv") == {"a": []}
    assert "not valid JSON" in refusal("id\na\n", "jobs.json")
    assert links("id\na\n", "jobs.json", format="TSV") == {"a": []}


def test_reverse_turns_every_link(links):
    assert links("id,after\na,\nb,a\nc,a\n", reverse=True) == {"a": ["b", "c"], "b": [], "c": []}


def test_the_collector_runs_again_after_a_refusal(refusal):
    refusal("")
    assert gc.isenabled()


def test_the_manual_lists_every_format_and_limit(root):
    page = (root / "docs" / "input-formats.md").read_text(encoding="utf-8")
    assert [name for name in detection.FORMATS if f"`{name}`" not in page] == []
    stated = [value for value in vars(limits).values() if isinstance(value, limits.Limit)]
    assert [limit for limit in stated if f"{limit.most:,}" not in page] == []


def test_a_column_is_named_by_text_or_switched_off_by_none(tmp_path):
    path = tmp_path / "jobs.csv"
    path.write_text("id,deadline\na,3\n")
    assert p2asp.load(path, columns={"deadline": None}).jobs[0].deadline is None
    with pytest.raises(p2asp.InputError, match="must be text"):
        p2asp.load(path, columns={"deadline": ["deadline"]})
