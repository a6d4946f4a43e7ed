import io
import zipfile

import pytest

import p2asp
from p2asp.readers import limits


@pytest.fixture
def lower(monkeypatch):
    def to(name, most):
        monkeypatch.setattr(limits, name, getattr(limits, name)._replace(most=most))

    return to


CHAINS = [
    '{"jobs": [{"id": "a"}, {"id": "b", "after": ["a"]}, {"id": "c", "after": ["b"]}]}',
    "id,after\na,\nb,a\nc,b\n",
    "from,to\na,b\nb,c\n",
    "digraph { a -> b -> c }",
    '{"nodes": [1, 2, 3], "edges": [{"source": 1, "target": 2}, {"source": 2, "target": 3}]}',
    "3\n0 0 0\n0 1 0\n0 0 1\n0 0 0\n",
    "3\n0 0 0\n1 1 1 0\n2 1 1 1\n3 1 1 2\n4 0 1 3\n",
]


@pytest.mark.parametrize("text", CHAINS)
@pytest.mark.parametrize(("name", "most"), [("JOBS", 2), ("EDGES", 1), ("FILE_BYTES", 9)])
def test_each_reader_keeps_to_the_limits(read, refusal, lower, text, name, most):
    assert len(read(text).jobs) == 3
    lower(name, most)
    assert refusal(text) == f"jobs: over the limit of {most} {getattr(limits, name).unit}"


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as stream:
        stream.truncate(limits.FILE_BYTES.most + 1)
    with pytest.raises(p2asp.InputError, match="over the limit of 256,000,000 bytes"):
        p2asp.load(path)


@pytest.mark.parametrize(
    "text",
    [
        "[" * 100_000,
        '{"jobs": [], "expected": ' + "[" * 101 + "]" * 101 + "}",
        "<graphml>" + "<graph>" * 1000,
        "digraph " + "{" * 1000,
    ],
    ids=["endless JSON", "deep JSON", "XML", "DOT"],
)
def test_nesting(refusal, text):
    assert "100 levels of nesting" in refusal(text)


def test_announced_sizes_are_refused_before_they_are_read(refusal):
    assert "1,000,000 jobs" in refusal("999999999\n0 0 0\n", "big.stg")
    assert "1,000,000 jobs" in refusal("999999999 1\n1\n", "big.rcp")
    assert "over the limit" in refusal("999999\n1 2\n", "big.itmo")


def test_dot_blocks_that_multiply(refusal):
    first, second = (" ".join(f"{letter}{n}" for n in range(3000)) for letter in "ab")
    assert "5,000,000 dependencies" in refusal(f"digraph {{ {{{first}}} -> {{{second}}} }}")


def test_xml_entities(refusal):
    text = '<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>'
    assert "XML entities" in refusal(text)


def test_workbooks_that_swell(refusal, workbook, lower):
    plain = workbook(Plan=[["id"], ["a"]])
    stream = io.BytesIO(plain)
    with zipfile.ZipFile(stream, "a") as archive:
        archive.writestr("xl/more.xml", '<!DOCTYPE g [<!ENTITY a "aa">]><g>&a;</g>')
    assert "XML entities" in refusal(stream.getvalue())
    lower("UNPACKED_BYTES", len(plain))
    assert "bytes in an unpacked workbook" in refusal(plain)


def test_a_job_may_have_very_many_prerequisites(links):
    names = [f"job-number-{n:05}" for n in range(9000)]
    text = "id,after\n" + "\n".join(names) + "\nlast," + ";".join(names)
    assert links(text)["last"] == names
