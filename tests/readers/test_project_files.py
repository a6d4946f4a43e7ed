"""Planning programs' own files, through MPXJ. The samples were written for these tests."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

import p2asp
from p2asp import InputError
from p2asp.readers.formats import project
from p2asp.readers.formats.project.conversion import start_java

FILES = Path(__file__).with_name("projects")
GAN, XER = ((FILES / name).read_text(encoding="utf-8") for name in ("shed.gan", "shed.xer"))
needs_mpxj = pytest.mark.skipif(
    not (find_spec("mpxj") and shutil.which("java")), reason="needs Java and p2asp[project]"
)


def days(instance):
    """By label, the days of the month on which a job starts and ends."""
    jobs = {job.id: job for job in instance.jobs}
    schedule = p2asp.solve(instance, machines="unlimited").schedule
    spans = {
        jobs[row.id].label: instance.calendar.days_of(jobs[row.id], row.start) for row in schedule
    }
    return {label: (first.day, last.day) for label, (first, last) in spans.items()}


def changed(text, old, new):
    assert old in text
    return text.replace(old, new)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        *((path.read_bytes(), "plan") for path in sorted(FILES.iterdir())),
        (b"\xd0\xcf\x11\xe0\xa1\xb1MSProject.MPP14", "plan"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\0\0", "plan.mpp"),
        (b"\xac\xed\0\x05", "plan.pod"),
        (b"MPX,Microsoft Project for Windows,4.0,ANSI\r\n", "plan"),
        (b'<?xml version="1.0"?><APIBusinessObjects/>', "plan.xml"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_missing_extra_is_named(refusal, monkeypatch, content, name):
    monkeypatch.setattr(project, "find_spec", lambda name: None)
    assert "pip install 'p2asp[project]'" in refusal(content, name)


def test_missing_java_is_named(monkeypatch):
    pytest.importorskip("mpxj")
    jpype = pytest.importorskip("jpype")

    def fail(*options):
        raise jpype.JVMNotFoundException("No JVM shared library file found.")

    monkeypatch.setattr(jpype, "isJVMStarted", lambda: False)
    monkeypatch.setattr(jpype, "startJVM", fail)
    with pytest.raises(InputError, match="install Java"):
        start_java()


def test_xml_under_another_name_needs_no_java(links, monkeypatch):
    monkeypatch.setattr(project, "find_spec", lambda name: None)
    xml = "<Project><Tasks><Task><UID>1</UID></Task></Tasks></Project>"
    assert links(xml, "plan.mpp", start="2027-03-01") == {"1": []}


def test_other_files_load_neither_library():
    code = (
        "import p2asp, sys; p2asp.load('-'); print({'jpype', 'python_calamine'} & {*sys.modules})"
    )
    done = subprocess.run([sys.executable, "-c", code], input=b"id\na\n", capture_output=True)
    assert done.stdout.strip() == b"set()"


@needs_mpxj
def test_ganttproject(read):
    assert days(read(GAN)) == {
        "Dig": (1, 2),
        "Pour béton": (5, 8),  # After a holiday, and a lag on a day that is only marked.
        "Walls": (10, 12),  # After a yearly holiday; its earliest start is switched off.
        "Roof": (17, 18),  # On the day on which the roofer is back.
        "Done": (18, 18),
    }


@needs_mpxj
def test_ganttproject_with_weekends_at_work_and_an_old_milestone(read):
    text = changed(GAN, 'weekends value="false"', 'weekends value="true"')
    found = days(read(changed(text, 'duration="0"', 'duration="1"')))
    assert (found["Pour béton"], found["Walls"], found["Done"]) == ((5, 6), (7, 10), (18, 18))


@needs_mpxj
def test_a_task_without_links_stays_where_it_was_put(read):
    text = changed(GAN, '<depend id="2" type="2" difference="1" hardness="Strong"/>', "")
    assert days(read(text))["Pour béton"] == (5, 8)
    assert days(read(text, free_manual=True))["Pour béton"] == (1, 2)


@needs_mpxj
def test_a_link_is_neither_doubled_nor_lost(read, refusal):
    assert [len(job.links) for job in read(GAN).jobs] == [0, 1, 2, 1, 1]
    assert 'unknown task "9"' in refusal(changed(GAN, '<depend id="5"', '<depend id="9"'))


@needs_mpxj
def test_primavera(read):
    instance = read(XER)
    assert days(instance) == {
        "Pour": (8, 9),  # Two days remain, though it is said to be 90% complete.
        "Order roof": (8, 8),  # Not before the data date.
        "Walls": (10, 12),
        "Wiring": (15, 15),  # It has two links to the same activity.
        "Inspect": (15, 15),  # Its link overrides "start on 11 March".
        "Roof": (16, 17),
        "Done": (17, 17),
    }
    due = {job.id: instance.calendar.due_day(job.deadline).day for job in instance.jobs}
    assert (due["A1080"], due["A1050"], due["A1070"]) == (11, 18, 19)
    assert instance.resources["Fitters"].capacity == 3
    assert any("level-of-effort" in note and "A1060" in note for note in instance.notes)


@needs_mpxj
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_primavera_in_any_encoding(read, encoding):
    text = changed(XER, "Walls", "Murs en béton").replace("\n", "\r\n")
    assert "Murs en béton" in [job.label for job in read(text.encode(encoding), "a.xer").jobs]


@needs_mpxj
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_ganttproject_in_any_encoding(read, encoding):
    assert read(GAN.encode(encoding)) == read(GAN)


@needs_mpxj
def test_a_second_project_is_named(notes):
    other = "%R\t2\tBARN\t1\t\t2027-03-01 08:00\t\tN\n%T\tCALENDAR"
    assert "holds 2 projects" in notes(changed(XER, "%T\tCALENDAR", other))


@needs_mpxj
def test_planner():
    assert days(p2asp.load(FILES / "shed.planner")) == {"Dig": (1, 2), "Pour": (8, 10)}


@needs_mpxj
def test_mpx(read):
    lines = [
        "MPX,Microsoft Project for Windows,4.0,ANSI",
        "30,Shed,,,Standard,01/03/2027",
        "61,90,1,40,70",
        "70,1,Dig,2d",
        "70,2,Pour,3d,1FS+1d",
    ]
    assert days(read("\r\n".join(lines) + "\r\n")) == {"Dig": (1, 2), "Pour": (4, 8)}


@needs_mpxj
@pytest.mark.parametrize(
    "content", [b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", b"\0\0\0", GAN[:900].encode()], ids=len
)
def test_damage_is_a_clean_error_and_java_prints_nothing(refusal, capfd, content):
    assert refusal(content, "plan.mpp").startswith(("plan.mpp: MPXJ ", "plan.mpp: not valid XML"))
    assert capfd.readouterr() == ("", "")


@needs_mpxj
def test_primavera_counts_the_days_of_the_projects_own_calendar():
    instance = p2asp.load(FILES / "six-day.xer")
    assert days(instance) == {"T1": (1, 6), "T2": (8, 13)}
    assert p2asp.solve(instance).lmax == 1


@needs_mpxj
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_primavera_that_is_cut_short(refusal, encoding):
    assert "cut short" in refusal(XER.partition("%T\tTASKPRED")[0].encode(encoding), "a.xer")


@needs_mpxj
def test_ganttproject_agrees_with_its_own_dates(read):
    instance = read((FILES / "marked-days.gan").read_bytes())
    assert days(instance) == {"Dig": (1, 10), "Pour": (11, 12), "Paint": (13, 13)}
    assert not [note for note in instance.notes if note.startswith("Warning")]
