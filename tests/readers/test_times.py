import pytest


@pytest.fixture
def deadlines(read):
    def load(*cells, **options):
        rows = [f"job{n};{cell}" for n, cell in enumerate(cells)]
        return [job.deadline for job in read("\n".join(["id;due", *rows]), **options).jobs]

    return load


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *[("3.0", 3), ("3,00", 3), ("+3", 3), ("−3", -3), ("03", 3), ("0.000", 0)],
        *[("1E+12", 10**12), ("1,5e1", 15), ("1\u00a0200", 1200), ("1,200.0", 1200)],
        *[("1.200,0", 1200), ("1,200,000", 1_200_000), ("999999999999999999.0", 10**18 - 1)],
    ],
)
def test_numbers(deadlines, cell, value):
    assert deadlines(cell) == [value]


def test_a_thousand_or_one_is_not_guessed(deadlines, refusal):
    assert "--decimal" in refusal("id;due\na;1,000")
    assert deadlines("1,000", decimal=".") == [1000]
    assert deadlines("1,000", decimal=",") == [1]


def test_words_for_no_deadline_are_counted(deadlines, notes):
    assert deadlines("n/a", "", "TBD") == [None] * 3
    assert 'the deadline of 2 jobs as none, such as "n/a"' in notes("id,due\na,n/a\nb,\nc,TBD")


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-05", "2027/3/5", "2027-03-05T17:00:00Z", "2027-03-05 17:00", "2027年3月5日"),
        *("5 Mar 2027", "March 5th, 2027", "05/Mar/27 5:00 PM", "Fri 05/03/27", "Fri 03/05/27"),
    ],
)
def test_dates_that_settle_themselves(deadlines, cell):
    assert deadlines(cell, start="2027-03-01") == [5]


def test_one_clear_date_settles_the_others(deadlines, notes):
    assert deadlines("05.03.2027", "13.03.2027", "2027-03-02", start="2027-03-01") == [5, 13, 2]
    assert deadlines("3/5/27", "3/13/27", start="2027-03-01") == [5, 13]
    assert "read as month, day, year" in notes("id,due\na,3/13/27", start="2027-03-01")


def test_the_option_settles_the_order(deadlines):
    assert deadlines("04/03/2027", start="2027-03-01", date_order="dmy") == [4]
    assert deadlines("04/03/2027", start="2027-03-01", date_order="mdy") == [34]


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("a,04/03/2027", {}, "2027-03-04 (--date-order dmy) or 2027-04-03 (--date-order mdy)"),
        ("a,27/03/05", {}, "2027-03-05 (--date-order ymd)"),
        ("a,13/03/2027\nb,03/13/2027", {}, 'line 3, job "b": the date "03/13/2027" has day and'),
        ("a,13/03/2027", {"date_order": "mdy"}, "not a date in the order month, day, year"),
        ("a,2027-02-30", {}, "not a date that exists"),
        ("a,5 March", {}, "must be a whole number or a date"),
        ("a,2027-03-05", {"start": None}, "is a date; say when the schedule begins with --start"),
    ],
)
def test_dates_that_are_refused(refusal, rows, options, message):
    assert message in refusal(f"id,due\n{rows}", **{"start": "2027-03-01", **options})


def test_dates_before_the_start(read):
    (job,) = read("id,due,release\na,2027-02-26,2027-01-01", start="2027-03-01").jobs
    assert (job.deadline, job.release) == (-2, 0)


def test_times_of_day_and_serial_numbers_are_reported(notes):
    assert "1 time of day" in notes("id,due\na,2027-03-05 09:00", start="2027-03-01")
    assert "46451 (line 2, job" in notes("id,due\na,46451", start="2027-03-01")


def test_replacing_a_file_s_calendar_is_reported(notes):
    text = '{"calendar": {"start": "2027-03-01"}, "jobs": []}'
    assert "now count weeks from 2027-03-01" in notes(text, slot="week")
